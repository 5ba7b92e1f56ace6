"""Requests as delimited text, with or without a header."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from netcachesim.model.arrays import Bools, Floats
from netcachesim.model.column import Held
from netcachesim.model.trace import Trace
from netcachesim.readers.columns import Roles, choose, is_of_places, named_roles, unit_of
from netcachesim.readers.dates import is_clock
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.ids import read_ids
from netcachesim.readers.layout import Layout, is_number, layout_of
from netcachesim.readers.names import key, understand
from netcachesim.readers.numerals import amounts, decimal_mark
from netcachesim.readers.requests import Rows, build_trace
from netcachesim.readers.source import Source
from netcachesim.readers.table import ID_ROLES, Heading, Table
from netcachesim.readers.times import Stamps, read_times, with_date
from netcachesim.readers.wording import counted, option, quoted
from netcachesim.units import parse_time

_OPTIONAL = ("size", "user", "station", "status")
_ROLES = Roles(
    ("time", "content"), _OPTIONAL, f" For one request a second, pass {option('columns', 'time=')}."
)
# Fewer rows than this can look like another layout by chance.
_TELLING_ROWS = 20
_STATUS_NAMES = ("status", "statuscode", "httpstatus", "responsecode", "scstatus")


def roles(source: Source) -> Roles:
    """The columns of a table of requests. The user may leave out even the time."""
    is_timeless = source.options.places().get("time", 0) is None
    return Roles(("content",), ("time", *_OPTIONAL)) if is_timeless else _ROLES


def read_table(source: Source, usual: Sequence[str | None]) -> Trace:
    """Read a table of requests whose columns have the `usual` roles, where nothing else places them."""
    layout = layout_of(source)
    return trace_of(
        parse_table(source, layout, with_date(layout, choose(source, layout, roles(source), usual)))
    )


def read_bare_table(source: Source) -> Trace:
    """Read a table without a header as time, content and size, unless its rows speak against that."""
    layout = layout_of(source)
    usual = ("time", "content", "size")[: layout.width]
    if source.options.columns:
        return read_table(source, usual)
    _check_time_is_first(source, layout)
    trace = read_table(source, usual)
    repeats = len(trace) - len(trace.contents.ids)
    if source.facts.get("resized", 0) > max(_TELLING_ROWS, repeats / 2):
        raise source.error(
            f"has no header, and column 2 changes too often for a content's size. {_ROLES.mend}"
        )
    return trace


def trace_of(table: Table) -> Trace:
    """The trace in a table's columns of text."""
    source = table.source
    note_unused_status(table)
    if "status" in table.columns:
        _keep_successes(table)
    if "time" in table.columns:
        stamps, _ = read_times(table, [])
    else:
        stamps = Stamps(np.arange(len(table.good)), step_without_times(source))
    labels = {role: read_ids(table, role) for role in ID_ROLES if role in table.columns}
    sizes = None
    if "size" in table.columns:
        # Sizes settle their own mark: beside a time of 0.25, a size of 1.500 is still unlikely to be 1.5.
        decimal = decimal_mark(table, ["size"])
        blank = np.nan if source.options.size is None else 0
        sizes = Held(in_bytes(table, amounts(table, "size", decimal, blank)))
    table.columns.clear()  # Frees the text.
    return build_trace(source, Rows(Held(stamps.ticks), stamps.tick, labels, sizes).where(table.good))


def note_unused_status(heading: Heading) -> None:
    """A table's "status" need not be HTTP's, so only the user can make it choose the rows."""
    names = [name for name in heading.layout.header if key(name) in _STATUS_NAMES]
    if names and "status" not in heading.source.options.places():
        heading.source.notes.append(
            f"every row is a request, whatever its {quoted(names[0])}; "
            f"{option('columns', f'status={names[0]}')} keeps only those of 2xx"
        )


def _keep_successes(table: Table) -> None:
    def spelt(pattern: str) -> Bools:
        return np.asarray(pc.match_substring_regex(table.columns["status"], rf"^\s*{pattern}(\.0)?\s*$"))

    table.reject(~spelt(r"\d{3}"), "status", "is no HTTP status")
    failed = table.good & ~spelt(r"2\d\d")
    table.good &= ~failed
    if not table.good.any():
        raise table.source.error("has no row whose status is 2xx. Name another column, or leave it out.")
    table.source.set_aside += int(failed.sum())
    table.source.notes.append(f"set aside {counted(int(failed.sum()), 'row')} whose status is not 2xx")


def in_bytes(heading: Heading, sizes: Floats) -> Floats:
    """The numbers in the column of sizes, as bytes."""
    unit = unit_of(heading, "size")
    if unit is None:
        heading.source.notes.append("size is in bytes, by convention")
    return sizes if unit in (None, 1) else (sizes * unit).round(3)  # So that 1.1 kB is 1100 bytes exactly.


def step_without_times(source: Source) -> float:
    """The seconds from one request to the next, where a file has only their order."""
    unit = source.options.time_unit
    basis = "as given" if unit else f"by convention; {option('time_unit', 'ms')} gives another step"
    source.notes.append(f"there are no times: requests are 1 {unit or 's'} apart, {basis}")
    return parse_time(f"1 {unit or 's'}")


def serial_as_time(source: Source, layout: Layout) -> list[str | None]:
    """A request's serial number stands in for time, if no other column could be the time."""
    named = [understand(name).role for name in layout.header]
    if "time" in (*named, *source.options.places()) or None in named or named.count("serial") != 1:
        return []
    source.notes.append("there is no time column: the requests' serial numbers stand in for it")
    return ["time" if role == "serial" else None for role in named]


def _fit(source: Source) -> Fit:
    layout, given = layout_of(source), source.options.places()
    if layout.width < 2 or given.keys() & {"rate", "latency"}:
        return Fit.NO
    # Measurements also have columns such as "id" and "name".
    named = named_roles(layout)
    is_measured = bool(named & {"rate", "latency"}) and "size" not in named
    names = map(understand, layout.header)
    has_content = any(name.role == "content" and not (is_measured and name.rank) for name in names)
    is_sure = "content" in given or (has_content and not is_of_places(source, layout))
    return Fit.SURE if is_sure else Fit.POSSIBLE


def _read(source: Source) -> Trace:
    layout = layout_of(source)
    if layout.header:
        return read_table(source, serial_as_time(source, layout))
    return read_bare_table(source) if layout.width <= 3 else read_table(source, ())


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
