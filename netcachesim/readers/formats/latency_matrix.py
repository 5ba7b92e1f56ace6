"""A square matrix of the round trips between hosts, with or without their names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from netcachesim.model.matrix import LatencyMatrix
from netcachesim.readers.columns import named_roles
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import NO_LAYOUT, fields_of, filled, is_comment, is_number, layout_of
from netcachesim.readers.numerals import decimal_mark
from netcachesim.readers.round_trips import interval_of, is_no_reply, round_trips
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.wording import counted, quoted

_TELLING_ROWS = 12
_FEW_HOSTS = 5
_ZERO = re.compile(r"[0.,]*|0[0.,]*[eE][-+]?\d+")


class _Row(NamedTuple):
    line: int
    fields: list[str]


class _Shape(NamedTuple):
    """The lines above the numbers, how many fields come before them in a row, and the number of hosts."""

    above: list[_Row]
    labels: int
    hosts: int


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if layout.width < 2 or source.options.columns:
        return Fit.NO
    if named_roles(layout) & {"time", "content", "rate"} and len(layout.header) < _FEW_HOSTS:
        return Fit.NO
    rows = list(islice(_rows(source.head, layout.delimiter), 2 * _TELLING_ROWS))
    shape = _shape(rows)
    if shape is None or shape.hosts < 2:
        return Fit.NO
    body = rows[len(shape.above) :]
    diagonal = [row.fields[shape.labels :][at : at + 1] for at, row in enumerate(body[: shape.hosts])]
    empty = sum(not cell or _is_nothing(cell[0]) for cell in diagonal)
    # Measured matrices have a stray value on the diagonal now and then.
    if empty < (len(diagonal) if shape.hosts < _FEW_HOSTS else len(diagonal) * 0.6) or empty < 2:
        return Fit.NO
    if len(body) == shape.hosts:
        return Fit.SURE if shape.hosts > 2 or shape.labels or source.options.latency_unit else Fit.LIKELY
    # A matrix that has lost rows, but not a long table that has many zeros.
    cells = [cell for row in body for cell in row.fields[shape.labels : shape.labels + shape.hosts]]
    is_full = sum(map(_is_nothing, cells)) * 2 < len(cells) and len(body) <= shape.hosts + 1
    return Fit.SURE if is_full and empty > 3 else Fit.NO


def _read(source: Source) -> LatencyMatrix:
    layout = layout_of(source)
    rows = list(_rows(source.text.decode().split("\n"), layout.delimiter))
    shape = _shape(rows[: 2 * _TELLING_ROWS])
    assert shape
    body, hosts, width = rows[len(shape.above) :], shape.hosts, shape.labels + shape.hosts
    if len(body) != hosts:
        raise source.error(f"has {len(body)} rows of {hosts} round trips. Give a square matrix.")
    for row in body:
        # With a field more or less, every later value would belong to another pair, so this is never skipped.
        if not filled(row.fields) <= width <= len(row.fields) + (row is body[-1]):
            raise source.error(f"the row has {len(row.fields)} fields, not {width}. Fix it.", row.line)
    cells = [cell for row in body for cell in [*row.fields, ""][shape.labels : width]]
    cells[:: hosts + 1] = [""] * hosts
    heading = replace(NO_LAYOUT, delimiter=layout.delimiter, header=(_corner(shape),))
    lines = np.repeat([row.line for row in body], hosts)
    table = Table(source, {"latency": cells}, lines, layout=heading, places={"latency": 0})
    seconds = round_trips(table, decimal_mark(table, ["latency"]))
    matrix = np.where(table.good, seconds, np.nan).reshape(hosts, hosts)
    missing = int(np.isnan(matrix).sum()) - hosts
    source.notes += [
        f"{hosts} hosts, whose round trips from row to column are the samples; the diagonal is not used",
        f"{counted(missing, 'pair')} had no round trip above 0, and count as lost",
    ]
    names, step = _names(source, shape, body), interval_of(source, "as a series, row after row, the samples")
    return LatencyMatrix(matrix, names, step, source.all_notes())


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[_Row]:
    for number, line in enumerate(lines, 1):
        fields = fields_of(line, delimiter)
        if filled(fields) and not is_comment(line):
            yield _Row(number, fields)


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_no_reply(cell)


def _is_nothing(cell: str) -> bool:
    return bool(_ZERO.fullmatch(cell)) or cell.startswith("-") or is_no_reply(cell)


def _shape(rows: list[_Row]) -> _Shape | None:
    """Tell titles, a header and a column of names from the numbers."""
    start = next((at for at, row in enumerate(rows) if _are_values(row.fields[1:])), None)
    if start is None:
        return None
    is_numbered = _are_numbered(rows[start:])
    body = rows[start + is_numbered :]
    labels = int(is_numbered or sum(_is_value(row.fields[0]) for row in body) * 2 < len(body))
    widths = sorted(filled(row.fields) for row in body)
    return _Shape(rows[: start + is_numbered], labels, widths[-1 if len(widths) < 5 else -2] - labels)


def _are_values(cells: list[str]) -> bool:
    return any(map(is_number, cells)) and sum(map(_is_value, cells)) * 2 > len(cells)


def _are_numbered(rows: list[_Row]) -> bool:
    """Whether the first row and column number the hosts, as pandas writes them."""
    corner, *across = rows[0].fields
    down = [row.fields[0] for row in rows[1:]]
    if len(down) < 2 or is_number(corner) or not all(map(str.__eq__, across, down)):
        return False
    # A symmetric matrix with an empty diagonal looks the same, but its first column does not count up.
    is_counting = any(down == [str(first + at) for at in range(len(down))] for first in (0, 1))
    return is_counting or rows[1].fields[1:2] != [corner]


def _header(shape: _Shape) -> list[str]:
    """The fields of the line above the numbers, if it names every host."""
    fields = shape.above[-1].fields if shape.above else []
    return fields[: filled(fields)] if 0 <= filled(fields) - shape.hosts <= shape.labels else []


def _corner(shape: _Shape) -> str:
    """The header's first field, which may state the unit."""
    header = _header(shape)
    return header[0] if len(header) > shape.hosts else ""


def _names(source: Source, shape: _Shape, body: list[_Row]) -> list[str] | None:
    across, down = _header(shape)[-shape.hosts :], [row.fields[0] for row in body if shape.labels]
    for row, column in zip(body, across if down else (), strict=False):
        if row.fields[0].casefold() != column.casefold():
            said = f"the row of {quoted(row.fields[0])} has the place of column {quoted(column)}"
            raise source.error(f"{said}. Put rows and columns in one order.", row.line)
    names = down or across
    if len(set(names)) < len(names):
        raise source.error("gives two hosts one name. Rename one of them.")
    return names or None


FORMAT = Format("matrix", "latency", _fit, _read, ("latency_unit", "interval", "decimal"))
