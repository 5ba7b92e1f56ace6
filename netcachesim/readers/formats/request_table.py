"""Requests as delimited text, with or without a header."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from netcachesim.model.trace import Trace
from netcachesim.readers.columns import Roles, choose, named_roles, unit_of
from netcachesim.readers.dates import is_clock
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import Layout, is_number, layout_of
from netcachesim.readers.names import key, understand
from netcachesim.readers.numerals import amounts, decimal_mark
from netcachesim.readers.requests import build_trace, read_ids
from netcachesim.readers.source import Source
from netcachesim.readers.table import ID_ROLES, Table
from netcachesim.readers.times import read_times, with_date

_ROLES = Roles(("time", "content"), ("size", "user", "station"))
_SERIAL_NAMES = ("reqid", "requestid", "seq", "sequence")
# Fewer rows than this can look like another layout by chance.
_TELLING_ROWS = 20


def read_table(source: Source, usual: Sequence[str | None]) -> Trace:
    """Read a table of requests whose columns have the `usual` roles, where nothing else places them."""
    layout = layout_of(source)
    assert layout
    table = Table(source, layout, with_date(layout, choose(source, layout, _ROLES, usual)))
    stamps, _ = read_times(table, [])
    labels = {role: read_ids(table, role) for role in ID_ROLES if role in table.columns}
    sizes = None
    if "size" in table.columns:
        # Sizes settle their own mark: beside a time of 0.25, a size of 1.500 is still unlikely to be 1.5.
        decimal = decimal_mark(table, ["size"])
        sizes = amounts(table, "size", decimal, blank=np.nan if source.options.size is None else 0)
        unit = unit_of(table, "size")
        if unit is None:
            source.notes.append("size is in bytes, by convention")
        elif unit != 1:
            sizes = (sizes * unit).round(3)  # So that 1.1 kB is 1100 bytes exactly.
    table.columns = {role: column[:0] for role, column in table.columns.items()}  # Frees the text.
    return build_trace(source, stamps, labels, sizes, table.good, table.line)


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if not layout or layout.width < 2 or "rate" in source.options.places():
        return Fit.NO
    is_named = "content" in named_roles(layout) and "rate" not in named_roles(layout)
    return Fit.SURE if is_named or "content" in source.options.places() else Fit.POSSIBLE


def _read(source: Source) -> Trace:
    layout = layout_of(source)
    assert layout
    if layout.header:
        return read_table(source, _serial_as_time(source, layout))
    usual = ("time", "content", "size")[: layout.width] if layout.width <= 3 else ()
    if source.options.columns or not usual:
        return read_table(source, usual)
    _check_time_is_first(source, layout)
    trace = read_table(source, usual)
    repeats = len(trace) - len(trace.contents.ids)
    if source.facts.get("resized", 0) > max(_TELLING_ROWS, repeats / 2):
        raise source.error(
            f"has no header, and its last column changes too often for a content's size. {_ROLES.mend}"
        )
    return trace


def _serial_as_time(source: Source, layout: Layout) -> list[str | None]:
    """A request's serial number stands in for time, if no other column could be the time."""
    unknown = [name for name in layout.header if understand(name).role is None]
    has_time = "time" in named_roles(layout) or "time" in source.options.places()
    if has_time or len(unknown) != 1 or key(unknown[0]) not in _SERIAL_NAMES:
        return []
    source.notes.append("there is no time column: the requests' serial numbers stand in for it")
    return ["time" if name in unknown else None for name in layout.header]


def _check_time_is_first(source: Source, layout: Layout) -> None:
    """Refuse a table without a header in which another column looks more like time than the first."""
    rows = [row for row in layout.sample if len(row) >= layout.width]
    if rows and is_clock(rows[0][1]):
        raise source.error(f"has no header, and column 1 holds a time of day, not a content. {_ROLES.mend}")
    rises = [_rises([row[at] for row in rows]) for at in range(layout.width)]
    if not rises[0] and any(rises) and all(is_number(row[0]) for row in rows):
        raise source.error(
            f"has no header, and column {rises.index(True)} rises like a time while column 0 does not. "
            f"{_ROLES.mend}"
        )


def _rises(cells: list[str]) -> bool:
    try:
        steps = np.diff(np.nan_to_num(np.array(cells, dtype=np.float64)).clip(-1e300, 1e300))
    except ValueError:
        return False
    return bool((steps >= 0).all() and (steps > 0).sum() >= _TELLING_ROWS)


FORMAT = Format(
    "delimited",
    "requests",
    _fit,
    _read,
    ("size", "columns", "time_unit", "size_unit", "date_order", "decimal"),
)
