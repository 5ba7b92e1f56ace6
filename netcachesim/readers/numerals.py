"""Columns of numbers, whatever their decimal and thousands marks."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netcachesim.model.arrays import Floats
from netcachesim.readers.table import Table
from netcachesim.readers.wording import option, quoted
from netcachesim.units import LARGEST

_SPACES = "[ \xa0\u202f\u2009'’]"
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


def decimal_mark(table: Table, roles: Iterable[str]) -> str:
    """The decimal mark of the columns for `roles`: the one that their first telling values agree on."""
    source = table.source
    if source.options.decimal:
        return source.options.decimal
    doubt = None
    for role in roles:
        row = 0
        for chunk in table.columns[role].chunks:
            if _has_mark(chunk):
                text = pc.utf8_trim_whitespace(chunk)
                points, commas = (pc.match_substring_regex(text, _number(mark)) for mark in ".,")
                lead = pc.sum(points).as_py() - pc.sum(commas).as_py()
                if lead:
                    if lead < 0:
                        source.notes.append(f"the decimal mark of {role} is a comma")
                    return "." if lead > 0 else ","
                # A point is a decimal point, unless semicolons or a count of bytes speak against it.
                is_open = table.layout.delimiter == ";" or (role == "size" and table.layout.delimiter != ",")
                pattern = _EITHER if is_open else _EITHER.replace("[.,]", ",")
                at = pc.index(pc.match_substring_regex(text, pattern), True).as_py()
                doubt = doubt or ((role, row + at) if at >= 0 else None)
            row += len(chunk)
    if doubt:
        role, row = doubt
        raise source.error(
            f"{role} {quoted(table.cell(role, row))} could have a decimal mark or a thousands mark. "
            f"Give the decimal mark: {option('decimal', '.')} or {option('decimal', ',')}.",
            table.line(row),
        )
    return "."


def numbers(table: Table, role: str, decimal: str, blank: float = np.nan) -> Floats:
    """A column's numbers. Rows without one are rejected, unless they are empty and `blank` stands in."""
    values, row = np.empty(len(table.columns[role])), 0
    for chunk in table.columns[role].chunks:
        values[row : row + len(chunk)] = _floats(chunk, decimal, blank)
        row += len(chunk)
    if not -LARGEST < values.min() <= values.max() < LARGEST:
        table.reject(np.isnan(values), role, "is not a number")
        table.reject(np.abs(values) >= LARGEST, role, "is too large")
        values[~table.good] = 0
    return values


def amounts(table: Table, role: str, decimal: str, blank: float = np.nan) -> Floats:
    """A column's numbers, which may not be negative."""
    values = numbers(table, role, decimal, blank)
    table.reject(values < 0, role, "is negative")
    return values


def _has_mark(chunk: pa.Array) -> bool:
    characters = chunk.buffers()[2]
    return bool(len(chunk) and characters) and any(mark in characters.to_pybytes() for mark in (b".", b","))


def _number(decimal: str) -> str:
    """The pattern of a number with this decimal mark."""
    mark, other = re.escape(decimal), re.escape("," if decimal == "." else ".")
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:{other}\d{{3}})+|(?:{_SPACES}\d{{3}})+)"
    return rf"^[-+]?(?:(?:{whole})(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d{{1,3}})?$"


def _floats(chunk: pa.Array, decimal: str, blank: float) -> Floats:
    """The chunk's numbers, with NaN for text that is none."""
    values: Floats
    if decimal == ".":
        try:
            values = pc.cast(chunk, pa.float64()).to_numpy()
            return values
        except pa.ArrowInvalid:
            pass
    text = pc.utf8_trim_whitespace(chunk)
    plain = pc.if_else(pc.match_substring_regex(text, _number(decimal)), text, "nan")
    plain = pc.replace_substring_regex(plain, f"{_SPACES}|[{',' if decimal == '.' else '.'}]", "")
    values = pc.cast(pc.replace_substring(plain, ",", "."), pa.float64()).to_numpy()
    return np.where(pc.equal(text, "").to_numpy(zero_copy_only=False), blank, values)
