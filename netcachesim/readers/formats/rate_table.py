"""Bandwidth as delimited text: a rate, and a time, a start and an end, or a duration."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.series import Bandwidth
from netcachesim.readers.columns import (
    Roles,
    ask_for_unit,
    choose,
    is_of_places,
    named_roles,
    place_of,
    unit_of,
)
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import Layout, has_two_bare_measures, layout_of
from netcachesim.readers.names import key
from netcachesim.readers.numerals import amounts, decimal_mark
from netcachesim.readers.rates import back_to_back, until_next
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.times import Stamps, read_times, with_date
from netcachesim.readers.wording import counted, option, quoted

_MOST_MEGABITS = 100_000
_WAY = "(dl|ul|down|up)(?:load|link)?"
_CLOCK = "(?:interval|time|timestamp|ts|t)?"
_START = re.compile(rf"(?:{_WAY})?{_CLOCK}(?:start|begin){_CLOCK}(?:{_WAY})?(?:[mun]?s|sec|seconds|utc)?")


def places_of(source: Source, layout: Layout) -> dict[str, int]:
    """The columns of the rate and of what times it."""
    given, named = source.options.places(), named_roles(layout)
    interval = {} if given.keys() & {"time", "end", "duration"} else _start_and_end(source, layout)
    is_timed = bool(interval) or "time" in named or "time" in given
    if given.get("duration") is not None or ("duration" in named and not is_timed):
        return choose(source, layout, Roles(("duration", "rate")), ())
    usual = ("time", "rate") if layout.width == 2 and not layout.header else ()
    return with_date(layout, choose(source, layout, Roles(("time", "rate"), ("end",)), usual, interval))


def bandwidth_of(table: Table, usual_unit: float | None = None) -> Bandwidth:
    """The series in a table. `usual_unit` is the format's, for rates whose unit nothing states."""
    source = table.source
    if "duration" in table.columns:
        decimal = decimal_mark(table, ["duration", "rate"])
        lengths, rates = amounts(table, "duration", decimal), _rates(table, decimal, usual_unit)
        if (unit := unit_of(table, "duration")) is None:
            source.notes.append("time is in seconds, by convention")
        return back_to_back(source, lengths[table.good] * (unit or 1), rates[table.good])
    stamps, decimal = read_times(table, ["rate"])
    rates = _rates(table, decimal, usual_unit)
    if "end" in table.columns:
        return _from_start_to_end(table, stamps, rates)
    rows = np.flatnonzero(table.good)
    return until_next(source, stamps.seconds(rows), rates[rows])


def _fit(source: Source) -> Fit:
    layout, given = layout_of(source), source.options.places()
    if layout.width < 2 or given.keys() & {"content", "latency"}:
        return Fit.NO
    if is_of_places(source, layout):
        return Fit.POSSIBLE
    is_named = "rate" in given or "rate" in named_roles(layout) or source.options.rate_unit
    is_bare = has_two_bare_measures(layout) and not source.options.latency_unit
    return Fit.SURE if is_named or is_bare else Fit.POSSIBLE


def _read(source: Source) -> Bandwidth:
    layout = layout_of(source)
    return bandwidth_of(parse_table(source, layout, places_of(source, layout)))


def _start_and_end(source: Source, layout: Layout) -> Mapping[str, int]:
    """Two columns such as "start_dl" and "end_dl". Where each direction has its own, the rate's decides."""
    keys, pairs = [key(name) for name in layout.header], []
    firsts = {name: at for at, name in reversed(list(enumerate(keys)))}
    for start, name in enumerate(keys):
        ends = [re.sub("start|begin", word, name) for word in ("end", "stop")]
        if (match := _START.fullmatch(name)) and (end := next((end for end in ends if end in firsts), None)):
            pairs.append(((match[1] or match[2] or "")[:1], {"time": start, "end": firsts[end]}))
    rate = place_of(source, layout, "rate") if pairs else None
    if rate is not None and (way := re.match(_WAY, keys[rate])):
        pairs = [pair for pair in pairs if pair[0] in ("", way[1][0])]
    if len(pairs) > 1 and rate is not None:
        example = ",".join(f"{role}={layout.header[at]}" for role, at in pairs[0][1].items())
        raise source.error(f"has several starts and ends. Choose a pair, as in {option('columns', example)}.")
    return pairs[0][1] if pairs else {}


def _from_start_to_end(table: Table, starts: Stamps, rates: Floats) -> Bandwidth:
    source, (ends, _) = table.source, read_times(table, [], "end")
    if ends.tick != starts.tick:
        raise ask_for_unit(table, "time", "the starts and the ends have different ones")
    table.reject(ends.ticks < starts.ticks, "end", "is before its start")
    rows = np.flatnonzero(table.good)
    rows = rows[np.argsort(starts.ticks[rows], kind="stable")]
    begun, ended = (
        Stamps(np.append(starts.ticks[rows], ends.ticks[rows]), starts.tick).seconds().reshape(2, -1)
    )
    lengths, gaps = ended - begun, begun[1:] - ended[:-1]
    # Clocks jitter, and loggers repeat a row now and then. Many overlaps are another measurement, mixed in.
    overlaps = gaps < -lengths[:-1] / 2
    if overlaps.sum() * 4 > len(rows):
        line = table.line(int(rows[overlaps.argmax() + 1]))
        raise source.error("this interval and many others overlap. Keep the rows of one measurement.", line)
    if overlaps.any():
        source.notes.append(f"{counted(int(overlaps.sum()), 'interval')} overlapped the one before")
    if (idle := gaps[gaps > 0].sum()) > lengths.sum() / 1000:
        source.notes.append(f"left out {idle:g} s that lie between the intervals")
    return back_to_back(source, lengths, rates[rows])


def _rates(table: Table, decimal: str, usual_unit: float | None) -> Floats:
    rates = amounts(table, "rate", decimal)
    return rates * (unit_of(table, "rate") or usual_unit or _megabits(table, rates[table.good]))


def _megabits(table: Table, rates: Floats) -> float:
    """Mbit/s, which is the convention only for two bare columns with nothing that speaks against it."""
    if table.layout.header:
        raise ask_for_unit(table, "rate", f"column {quoted(table.name('rate'))} states none")
    if table.layout.width > 2:
        raise ask_for_unit(table, "rate", "no header states it")
    if np.median(rates) > _MOST_MEGABITS:
        raise ask_for_unit(table, "rate", f"its median, {np.median(rates):g}, is too large for Mbit/s")
    table.source.notes.append("rate is in Mbit/s, by convention")
    return 1e6


FORMAT = Format(
    "delimited", "bandwidth", _fit, _read, ("columns", "time_unit", "rate_unit", "date_order", "decimal")
)
