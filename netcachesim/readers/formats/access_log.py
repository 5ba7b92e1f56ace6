"""Web servers' access logs, in the Common and the Combined Log Format."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.model.column import Held
from netcachesim.model.labels import Labels
from netcachesim.model.trace import Trace
from netcachesim.readers.delimited import blocks
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.ids import read_ids
from netcachesim.readers.layout import is_comment
from netcachesim.readers.numerals import amounts
from netcachesim.readers.requests import Rows, build_trace
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.times import read_dates
from netcachesim.readers.wording import counted, quoted

# Both Python and Arrow read these patterns. A virtual host may come first, and anything after the size.
_LINE = (
    r"^\s*(?:(?P<site>[\w.-]+:\d+)\s+)?(?P<user>\S+)\s+\S+\s+(?:\S+|\S+ \S+)\s+\[(?P<time>[^\]]*)\]\s+"
    r'"(?P<request>.*?)"\s+(?P<status>\d{3}|-)\s+(?P<size>\d+|-)(?:\s|$)'
)
_GET = r"^GET\s+(?P<content>\S.*?)(?:\s+HTTP/[\d.]+)?\s*$"
_DATE = (
    r"^(?P<day>\d\d)/(?P<month>[A-Za-z]{3})/(?P<year>\d{4}):(?P<clock>\d\d:\d\d:\d\d) (?P<zone>[-+]\d{4})$"
)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ROLES = ("time", "content", "size", "user", "status")


def _fit(source: Source) -> Fit:
    return Fit.SURE if any(re.match(_LINE, line[:2000]) for line in source.head[:50]) else Fit.NO


def _read(source: Source) -> Trace:
    table = _successful_gets(source)
    source.notes.append("content is the URL with its query, user is the client's address, size is in bytes")
    ticks = Held(_dates(table))
    labels = {role: read_ids(table, role) for role in ("content", "user")}
    is_partial = table.holds("status", "206") & table.good
    sizes = _whole_sizes(source, labels["content"], amounts(table, "size", ".", blank=0), is_partial)
    return build_trace(source, Rows(ticks, 1e-9, labels, Held(sizes)).where(table.good))


def _successful_gets(source: Source) -> Table:
    columns: dict[str, list[pa.Array]] = {role: [] for role in _ROLES}
    numbers, first, others, failures = [], 1, 0, 0
    for block in blocks(source.text, 0):
        lines = pc.split_pattern(pa.array([block[:-1]], pa.string()), "\n").flatten()
        fields = pc.extract_regex(lines, _LINE)
        is_entry = _mask(pc.and_(fields.is_valid(), pc.invert(pc.starts_with(lines, "#"))))
        for row in np.flatnonzero(~is_entry).tolist():
            if (line := lines[row].as_py()).strip() and not is_comment(line):
                source.bad_row(first + row, f"{quoted(line)} is not a line of an access log")
        gets = pc.extract_regex(fields.field("request"), _GET)
        is_get = is_entry & _mask(gets.is_valid())
        kept = is_get & _mask(pc.starts_with(fields.field("status"), "2"))
        others, failures = others + int((is_entry & ~is_get).sum()), failures + int((is_get & ~kept).sum())
        cells = {role: fields.field(role) for role in _ROLES if role != "content"}
        site = pc.replace_substring_regex(fields.field("site"), r":\d+$", "")
        cells["content"] = pc.binary_join_element_wise(site, gets.field("content"), "")
        cells["size"] = pc.replace_substring(cells["size"], "-", "0")
        for role, column in columns.items():
            column.append(cells[role].filter(kept))
        numbers.append(first + np.flatnonzero(kept))
        first += len(lines)
    aside = (
        f"{counted(others, 'line')} that are no GET, and {counted(failures, 'GET')} whose status is not 2xx"
    )
    if others + failures and not sum(map(len, numbers)):
        raise source.error(f"has no successful GET, only {aside}. Give another log.")
    source.set_aside += others + failures
    source.notes.append(f"set aside {aside}" if others + failures else "every line is a successful GET")
    chunked = {role: pa.chunked_array(parts, pa.string()) for role, parts in columns.items()}
    return Table(source, chunked, np.concatenate(numbers))


def _mask(flags: pa.Array) -> Bools:
    return np.asarray(flags.fill_null(False))


def _dates(table: Table) -> Ints:
    """Nanoseconds since 1970. The usual spelling is turned into ISO 8601, which Arrow reads at speed."""
    parts = pc.extract_regex(table.columns["time"], _DATE)
    day, name, year, clock, zone = parts.flatten()
    month = pc.utf8_lpad(pc.add(pc.index_in(name, pa.array(_MONTHS)), 1).cast(pa.string()), 2, "0")
    iso = pc.binary_join_element_wise(year, "-", month, "-", day, "T", clock, zone, "")
    try:
        moments: Ints = iso.cast(pa.timestamp("ns", "UTC")).cast(pa.int64()).fill_null(-1).to_numpy()
    except pa.ArrowInvalid:
        return read_dates(table)
    return moments if moments.min() >= 0 else read_dates(table)


def _whole_sizes(source: Source, contents: Labels, sizes: Floats, is_partial: Bools) -> Floats:
    """A partial response does not tell a content's size, unless the log has no whole one."""
    if not is_partial.any():
        return sizes
    largest = np.zeros(len(contents.ids))
    np.maximum.at(largest, contents.codes[is_partial], sizes[is_partial])
    largest[contents.codes[~is_partial & (sizes > 0)]] = 0
    source.notes.append(
        f"{counted(int(is_partial.sum()), 'partial response')} (206) each count as a request for the whole "
        "content, whose size is that of a whole response, or else of the largest part"
    )
    return np.where(is_partial, largest[contents.codes], sizes)


FORMAT = Format("access-log", "requests", _fit, _read, ("size", "date_order"))
