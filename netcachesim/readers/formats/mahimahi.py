"""Mahimahi's link traces: each line is a millisecond at whose end one packet has passed."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from netcachesim.model.series import Bandwidth
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import layout_of
from netcachesim.readers.numerals import amounts
from netcachesim.readers.source import Source
from netcachesim.readers.wording import quoted

_TELLING_LINES = 100
_PACKET_BITS = 1500 * 8
# 115 days. A larger number is a date or an id, not the time since a trace began.
_MOST_MILLISECONDS = 1e10


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if layout.width != 1 or layout.header:
        return Fit.NO
    lines = [line.strip() for line in source.head if line.strip()]
    stamps = [int(line) for line in lines if line.isdecimal() and len(line) < 20]
    if sum(row[0].isdecimal() for row in layout.sample) * 2 <= len(layout.sample):
        return Fit.NO
    falls = sum(later < earlier for earlier, later in pairwise(stamps))
    # A list of ids falls all the time, a damaged trace once or twice.
    if falls > 2 or "content" in source.options.places():
        return Fit.NO
    return (Fit.POSSIBLE, Fit.LIKELY, Fit.SURE)[(not falls) + (len(stamps) >= _TELLING_LINES)]


def _read(source: Source) -> Bandwidth:
    layout = layout_of(source)
    table = parse_table(source, layout, {"time": 0})
    stamps = amounts(table, "time", ".")
    table.reject(stamps % 1 != 0, "time", "is not a whole number of milliseconds")
    table.reject(stamps > _MOST_MILLISECONDS, "time", "is too large for milliseconds since the start")
    rows = np.flatnonzero(table.good)
    stamps = stamps[rows].astype(np.int64)
    # Not a row to skip: either of the two lines could be the wrong one.
    if (backward := np.diff(stamps) < 0).any():
        before, row = (int(row) for row in rows[backward.argmax() :][:2])
        raise source.error(
            f"{quoted(table.cell('time', row))} comes after {quoted(table.cell('time', before))}, but the "
            "times of a Mahimahi trace never fall. Fix the line, or add a column of times to other data.",
            table.line(row),
        )
    period = int(stamps[-1])
    if period == 0:
        raise source.error("ends at 0 ms, so it has no length. Give a longer Mahimahi trace.")
    busy, packets = np.unique(np.maximum(stamps, 1) - 1, return_counts=True)
    starts = np.union1d(np.append(busy, 0), busy[:-1] + 1)
    rates = np.zeros(len(starts))
    rates[np.searchsorted(starts, busy)] = packets * _PACKET_BITS * 1000
    changes = np.diff(rates, prepend=-1) != 0
    source.notes.append(
        "each line lets 1500 bytes pass in the millisecond that it ends; the last is the period"
    )
    return Bandwidth(starts[changes] / 1000, rates[changes], period / 1000, source.all_notes())


FORMAT = Format("mahimahi", "bandwidth", _fit, _read)
