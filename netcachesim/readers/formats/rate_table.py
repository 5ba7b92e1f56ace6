"""Bandwidth as a column of times and a column of rates."""

from __future__ import annotations

import re

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.series import Bandwidth
from netcachesim.readers.columns import Roles, ask_for_unit, choose, named_roles, unit_of
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import is_number, layout_of
from netcachesim.readers.numerals import amounts
from netcachesim.readers.source import Source, counted, quoted
from netcachesim.readers.table import Table
from netcachesim.readers.times import read_times, with_date

_ROLES = Roles(("time", "rate"))
_MOST_MEGABITS = 100_000
_LONG_GAP = 20


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if not layout or layout.width < 2 or "content" in source.options.places():
        return Fit.NO
    if "rate" in source.options.places() or source.options.rate_unit:
        return Fit.SURE
    if layout.header:
        roles = named_roles(layout)
        return Fit.SURE if "rate" in roles and "content" not in roles else Fit.POSSIBLE
    rates = [row[1] for row in layout.sample if len(row) > 1 and is_number(row[1])]
    # Ids are seldom fractions, and rates seldom all whole.
    fractions = [rate for rate in rates if re.fullmatch(r"\d*[.,]\d*[1-9]\d*([eE][-+]?\d+)?", rate)]
    return Fit.SURE if layout.width == 2 and len(fractions) * 2 > len(layout.sample) else Fit.POSSIBLE


def _read(source: Source) -> Bandwidth:
    layout = layout_of(source)
    assert layout
    usual = _ROLES.needed if layout.width == 2 and not layout.header else ()
    table = Table(source, layout, with_date(layout, choose(source, layout, _ROLES, usual)))
    stamps, decimal = read_times(table, ["rate"])
    rates = amounts(table, "rate", decimal)
    rows = np.flatnonzero(table.good)
    times, rates = stamps.seconds(rows), rates[rows]
    rates = rates * (unit_of(table, "rate") or _usual_unit(table, rates))
    if backward := int((np.diff(times) < 0).sum()):
        source.notes.append(f"sorted by time: {counted(backward, 'row')} came after a later one")
        order = np.argsort(times, kind="stable")
        times, rates = times[order], rates[order]
    lasts = np.diff(times) > 0
    if not lasts.any():
        raise source.error("has only one time, so it has no length. Add a row for the time at which it ends.")
    if repeated := int((~lasts).sum()):
        source.notes.append(f"{counted(repeated, 'row')} had the same time as the next, and so no weight")
    steps = np.diff(times)[lasts]
    if steps.max() > _LONG_GAP * np.median(steps):
        source.notes.append(f"one rate holds through a gap of {steps.max():g} s, far longer than most steps")
    source.notes.append("each rate holds until the next row; the last row only ends the period")
    return Bandwidth(times[:-1][lasts], rates[:-1][lasts], float(times[-1]), source.all_notes())


def _usual_unit(table: Table, rates: Floats) -> float:
    """Mbit/s, which is the convention only for two bare columns with nothing that speaks against it."""
    layout = table.layout
    if layout.header:
        raise ask_for_unit(table, "rate", f"column {quoted(layout.header[table.places['rate']])} states none")
    if layout.width > 2:
        raise ask_for_unit(table, "rate", "no header states it")
    if np.median(rates) > _MOST_MEGABITS:
        raise ask_for_unit(table, "rate", f"its median, {np.median(rates):g}, is too large for Mbit/s")
    table.source.notes.append("rate is in Mbit/s, by convention")
    return 1e6


FORMAT = Format(
    "two-column", "bandwidth", _fit, _read, ("columns", "time_unit", "rate_unit", "date_order", "decimal")
)
