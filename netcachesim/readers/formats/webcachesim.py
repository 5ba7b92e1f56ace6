"""webcachesim's traces: time, id and size between spaces, and perhaps further features."""

from __future__ import annotations

from itertools import pairwise

from netcachesim.readers.formats import request_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import layout_of
from netcachesim.readers.source import Source


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if layout.header or layout.delimiter != " " or layout.width < 3 or source.options.columns:
        return Fit.NO
    rows = [row for row in layout.sample if all(field.isdecimal() and len(field) < 30 for field in row)]
    is_in_order = all(int(row[0]) <= int(after[0]) for row, after in pairwise(rows))
    return Fit.POSSIBLE if len(rows) * 2 > len(layout.sample) and is_in_order else Fit.NO


FORMAT = Format("webcachesim", "requests", _fit, request_table.read_bare_table, request_table.FORMAT.options)
