"""Find a text table's delimiter, header and first row from the first lines of its file."""

from __future__ import annotations

import csv
import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from netcachesim.readers.dates import is_date
from netcachesim.readers.names import is_unit, key, understand
from netcachesim.readers.source import Source

# In order of preference: a comma can also be a decimal mark, and a space part of a date.
DELIMITERS = {"::": '"::"', "\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
NO_DELIMITER = "\x1f"

_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:[\s'’]\d{3})+|[.,]?\d)[\d.,]*(?:[eE][-+]?\d+)?")
# A spreadsheet's error, such as #N/A or #DIV/0!, is a damaged value and no comment.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|```|//\s|%\s)")
# Between spaces, a date keeps its time of day and a name keeps its unit in brackets.
_SPACED_FIELD = re.compile(r"\d+[-/.]\d+[-/.]\d+ \d\d?:\d\d\S*|\S+(?: [(\[][A-Za-zµ/]+[)\]])?")
_FRACTION = re.compile(r"\d*[.,]0*[1-9]\d*([eE][-+]?\d+)?")
_SAMPLE_ROWS = 150


@dataclass(frozen=True)
class Layout:
    """The shape of a table.

    Attributes:
        header: The columns' names; none if the table has no header.
        start: How many lines come before the rows.
        titles: The lines among those that are neither empty nor the header.
        sample: The first rows.
        fields: How many fields most rows have, empty ones at the end included.
        width: How many columns there are.
        shortest: The fewest fields that a good row has.
    """

    delimiter: str
    header: tuple[str, ...]
    start: int
    titles: tuple[str, ...]
    sample: tuple[list[str], ...]
    fields: int
    width: int
    shortest: int


NO_LAYOUT = Layout(NO_DELIMITER, (), 0, (), (), 0, 0, 0)


class _Row(NamedTuple):
    line: int
    fields: list[str]
    values: frozenset[int]


def layout_of(source: Source) -> Layout:
    """The layout that explains the file's first lines best. It has no columns if the file is no table."""
    if source.is_document:
        return NO_LAYOUT
    given = frozenset(key(place) for place in source.options.places().values() if isinstance(place, str))
    return _best_layout(tuple(source.head), given, source.options.decimal)


def has_two_bare_measures(layout: Layout) -> bool:
    """Whether there are two columns, no header, and mostly fractions in the second, which ids seldom are."""
    if layout.header or layout.width != 2:
        return False
    fractions = sum(bool(_FRACTION.fullmatch(row[1])) for row in layout.sample if len(row) > 1)
    return fractions * 2 > len(layout.sample)


def is_comment(line: str) -> bool:
    """Whether the line is a comment or a code fence."""
    return bool(_COMMENT.match(line))


def is_number(field: str) -> bool:
    """Whether the field is a number, with any decimal or thousands mark."""
    return len(field) < 100 and bool(_NUMBER.fullmatch(field))


def split(line: str, delimiter: str) -> list[str]:
    """The fields of one row. Raises csv.Error if its quotes do not pair up."""
    if '"' not in line or len(delimiter) > 1:
        return _SPACED_FIELD.findall(line) if delimiter == " " else line.split(delimiter)
    if delimiter == " ":
        line = line.strip().replace("\t", " ")
    line = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))


def fields_of(line: str, delimiter: str) -> list[str]:
    """The fields of one line, without the spaces around them. Quotes that do not pair up are text."""
    try:
        fields = split(line, delimiter)
    except csv.Error:
        fields = line.split(delimiter)
    return [field.strip() for field in fields]


def filled(fields: list[str]) -> int:
    """How many fields there are up to the last that is not empty."""
    count = len(fields)
    while count and not fields[count - 1].strip():
        count -= 1
    return count


# Every format asks for the layout of the same file in turn.
@lru_cache(maxsize=1)
def _best_layout(lines: tuple[str, ...], given: frozenset[str], decimal: str | None) -> Layout:
    found = []
    for delimiter in DELIMITERS:
        is_decimal = delimiter == decimal and all(is_number(line.strip() or "0") for line in lines)
        if any(delimiter in line for line in lines) and not is_decimal:
            layout, named, regular = _try(lines, delimiter, given)
            if layout.width > 1 and layout.fields > 1:
                found.append((layout, named > 1, regular))
    single, _, alone = _try(lines, NO_DELIMITER, given)
    found.append((single, False, alone))
    if any(named for _, named, _ in found):
        found = [candidate for candidate in found if candidate[1]]
    if any(_has_decimal_commas(layout) for layout, _, _ in found):
        found = [candidate for candidate in found if candidate[0].delimiter != ","]
    most = max(regular for _, _, regular in found)
    best = next(layout for layout, _, regular in found if regular >= most / 2)
    return best if best.width else NO_LAYOUT


def _has_decimal_commas(layout: Layout) -> bool:
    """Whether rows such as "0,5 4,25" all split at spaces, and so are not three fields between commas."""
    rows = layout.sample if layout.delimiter == " " else ()
    return bool(rows) and all(
        len(row) == layout.width and re.fullmatch(r"\d+(,\d+)?", row[0]) for row in rows
    )


def _try(lines: tuple[str, ...], delimiter: str, given: frozenset[str]) -> tuple[Layout, int, int]:
    """The layout with this delimiter, how many names of its header we know, and how many rows fit it."""
    every = (_row(number, line, delimiter) for number, line in enumerate(lines) if not is_comment(line))
    rows = list(islice((row for row in every if filled(row.fields)), _SAMPLE_ROWS))
    if is_list := delimiter == NO_DELIMITER:
        header = _header_of_list(rows, given)
    else:
        header = _header(rows, given) or _header_in_comment(lines, rows, delimiter, given)
    names = header.fields[: filled(header.fields)] if header else []
    if header:
        start = header.line + 1
        rows = [row for row in rows if row.line >= start]
        if rows and not is_list and _holds_units(rows[0]):
            names = list(map(_with_unit, names, rows[0].fields + [""] * len(names)))
            start = rows.pop(0).line + 1
    data = [row for row in rows if row.values] or rows
    fields = Counter(len(row.fields) for row in data).most_common(1)[0][0] if data else len(names)
    regular = [row for row in data if len(row.fields) == fields]
    widths = [filled(row.fields) for row in regular]
    width = len(names) or max(widths, default=0)
    if not header:
        while rows and _is_title(rows[0], width):
            rows.pop(0)
        start = rows[0].line if rows else len(lines)
    above = lines[: header.line if header else start]
    titles = tuple(line for line in above if line.strip(f" {delimiter}"))
    sample = tuple(row.fields for row in rows)
    layout = Layout(delimiter, tuple(names), start, titles, sample, fields, width, min([width, *widths]))
    return layout, _known(names, given), sum(bool(row.values) for row in regular)


def _row(number: int, line: str, delimiter: str) -> _Row:
    fields = fields_of(line, delimiter)
    values = frozenset(at for at, field in enumerate(fields[:100]) if is_number(field) or is_date(field))
    return _Row(number, fields, values)


def _known(names: list[str], given: frozenset[str]) -> int:
    return sum(key(name) in given or understand(name).role is not None for name in names[:1000])


def _header(rows: list[_Row], given: frozenset[str]) -> _Row | None:
    """The row that has no number or date, the most names that we know, and no row of data above it."""
    best: _Row | None = None
    most = 0
    for at, row in enumerate(rows[:50]):
        known = 0 if row.values or (best and _holds_units(row)) else _known(row.fields, given)
        if not known or known < most:
            continue
        shapes = Counter(below.values for below in rows[at + 1 :] if below.values)
        shape = shapes.most_common(1)[0][0] if shapes else frozenset()
        if any(above.values and shape <= above.values for above in rows[:at]):
            break
        # One known word is too little if the row could be a title, or a row of data whose time is damaged.
        is_as_wide = at + 1 < len(rows) and filled(row.fields) >= filled(rows[at + 1].fields)
        is_timed = any(understand(name).role in ("time", "rate", "latency") for name in row.fields[:1000])
        if known > 1 or (is_as_wide and (is_timed or len(row.fields) == 1 or given)):
            best, most = row, known
    return best


def _header_in_comment(
    lines: tuple[str, ...], rows: list[_Row], delimiter: str, given: frozenset[str]
) -> _Row | None:
    """A header such as "# time,id,size", which numpy and gnuplot users write."""
    for number in reversed(range(rows[0].line if rows else 0)):
        row = _row(number, lines[number].lstrip("#%/ "), delimiter)
        if not row.values and filled(row.fields) == filled(rows[0].fields) and _known(row.fields, given) > 1:
            return row
    return None


def _header_of_list(rows: list[_Row], given: frozenset[str]) -> _Row | None:
    """Among ids, one such as "file" or "t" is no header: only titles, which have spaces, lie above that."""
    for row in rows[:50]:
        if len(row.fields[0]) > 1 and not row.values and _known(row.fields, given):
            return row
        if " " not in row.fields[0]:
            break
    return None


def _holds_units(row: _Row) -> bool:
    return all(is_unit(field) for field in row.fields if field.strip("-()[]"))


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]")
    return f"{name} ({unit})" if is_unit(unit) and key(unit) != key(understand(name).unit or "") else name


def _is_title(row: _Row, width: int) -> bool:
    """Whether a line above a table without a header is words, and so no damaged row."""
    if re.fullmatch("sep=.?", "".join(row.fields)):
        return True
    is_words = re.fullmatch(r"[^\W\d_]\S*(\s+\S+)+", " ".join(row.fields).strip())
    return width > 1 and not row.values and filled(row.fields) != width and bool(is_words)
