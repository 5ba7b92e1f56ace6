"""Delimited text into a table.

Arrow parses the file a block at a time. A block with anything irregular in it, such as a comment or a short
row, is parsed line by line instead, so that a few odd lines do not slow a large file.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from netcachesim.readers.layout import NO_DELIMITER, Layout, filled, is_comment, split
from netcachesim.readers.source import LONGEST_LINE, Source
from netcachesim.readers.table import ID_ROLES, Heading, Table
from netcachesim.readers.wording import counted, quoted

BLOCK = 1 << 23
_MOST_LINES_IN_A_ROW = 20
_UNEVEN_SPACES = (b"\t", b"  ", b"\n ", b" \n")
_TOTALS = re.compile(rb'"?(?:(?:grand )?totals?|sum):?"?[\t ,;|]', re.IGNORECASE)


def parse_table(source: Source, layout: Layout, places: Mapping[str, int]) -> Table:
    """The columns at `places`, by role."""
    parser, line = _Parser(source, layout, places), layout.start + 1
    chunks: dict[str, list[pa.Array]] = {role: [] for role in places}
    runs: list[Sequence[int]] = []
    for block in blocks(source.text, layout.start):
        parsed = parser.regular(block)
        if parsed is None:
            parsed, lines = parser.irregular(block, line)
            runs.append(lines)
            line += block.count(b"\n")
        else:
            runs.append(range(line, line + len(parsed)))
            line += len(parsed)
        for role, place in places.items():
            chunks[role] += parsed[str(place)].chunks
    columns = {role: pa.chunked_array(parts, pa.string()) for role, parts in chunks.items()}
    table = Table(source, columns, *runs, layout=layout, places=places)
    if parser.comments:
        source.notes.append(f"passed over {counted(parser.comments, 'comment line')}")
    _reject_totals(table)
    return table


class _Parser(Heading):
    comments = 0

    def regular(self, block: bytes) -> pa.Table | None:
        """The block as parsed by Arrow, if each of its lines is one plain row."""
        layout, delimiter = self.layout, self.layout.delimiter
        if layout.fields < layout.width or _has_comment(block):
            return None
        if delimiter == "::":
            block, delimiter = block.replace(b"::", NO_DELIMITER.encode()), NO_DELIMITER
        if delimiter == " " and (block[:1] == b" " or any(gap in block for gap in _UNEVEN_SPACES)):
            return None
        is_quoted = b'"' in block
        if is_quoted and (block.count(b'"') % 2 or f'{delimiter} "'.encode() in block):
            return None
        names = [str(place) for place in range(layout.fields)]
        used, spare = [str(place) for place in self.places.values()], names[layout.width :]
        try:
            parsed = pyarrow.csv.read_csv(
                _arrow_copy(block),
                pyarrow.csv.ReadOptions(column_names=names, block_size=LONGEST_LINE + 2),
                pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(used + spare, pa.string()),
                    include_columns=used + spare,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if is_quoted and len(parsed) != block.count(b"\n"):
            return None
        if any(pc.max(pc.binary_length(parsed[name])).as_py() for name in spare):
            return None
        first = parsed[used[0]]
        if b" " in block or b"\t" in block:
            first = pc.ascii_trim_whitespace(first)
        return parsed if pc.min(pc.binary_length(first)).as_py() else None

    def irregular(self, block: bytes, first_line: int) -> tuple[pa.Table, list[int]]:
        layout, lines = self.layout, block.decode().split("\n")
        columns: dict[int, list[str]] = {place: [] for place in self.places.values()}
        shortest = max(layout.shortest, max(columns) + 1)
        numbers, at = [], 0
        while at < len(lines):
            line, number = lines[at], first_line + at
            if self._is_comment(line):
                self.comments += 1
                at += 1
                continue
            fields, taken = self._fields(lines, at)
            at += taken
            if fields is None:
                self.source.bad_row(number, f"the quotes in {quoted(line)} do not pair up")
            elif not (count := filled(fields)):
                continue
            elif count > layout.width or len(fields) < shortest:
                has = counted(count if count > layout.width else len(fields), "field")
                self.source.bad_row(number, f"{quoted(line)} has {has}, not {layout.width}")
            else:
                numbers.append(number)
                for place, column in columns.items():
                    column.append(fields[place])
        arrays = {str(place): pa.array(column, pa.string()) for place, column in columns.items()}
        return pa.table(arrays), numbers

    def _is_comment(self, line: str) -> bool:
        """Where rows start with an id, a whole row such as "#tag,12" is data."""
        if not is_comment(line):
            return False
        is_row = re.match(r"#\w", line) and line.count(self.layout.delimiter) + 1 >= self.layout.width
        return not (is_row and any(self.places.get(role) == 0 for role in ID_ROLES))

    def _fields(self, lines: list[str], at: int) -> tuple[list[str] | None, int]:
        """The fields of the row that starts at `lines[at]`, and how many lines it takes."""
        delimiter, width = self.layout.delimiter, self.layout.width
        for end in range(at + 1, min(at + _MOST_LINES_IN_A_ROW, len(lines)) + 1):
            try:
                return split("\n".join(lines[at:end]), delimiter), end - at
            except csv.Error:
                # A stray quote must not swallow the rows below it.
                if end < len(lines) and min(lines[n].count(delimiter) for n in (at, end)) + 1 >= width:
                    break
        fields = lines[at].split(delimiter)
        harms = any('"' in field for place, field in enumerate(fields) if place in self.places.values())
        return None if harms else fields, 1


def _reject_totals(table: Table) -> None:
    """A spreadsheet's last row of sums would pass for data where the first column is not a number."""
    text = table.source.text
    last = text[-LONGEST_LINE:].rstrip(b"\n\t ,;|").rpartition(b"\n")[2]
    label = _TOTALS.match(last)
    if label and text.count(b"\n" + label[0]) == 1 and table.good[:-1].any():
        line = table.line(len(table.good) - 1)
        if line == text.count(b"\n", 0, text.rfind(last)) + 1:
            table.source.bad_row(line, f"{quoted(last.decode(errors='replace'))} is a row of totals")
            table.good[-1] = False


def _arrow_copy(block: bytes) -> pa.BufferReader:
    """The block in Arrow's own memory.

    Arrow's threads let go of their input a moment after a parse. If it is Python's and Python is exiting by
    then, the process aborts.
    """
    buffer = pa.allocate_buffer(len(block))
    pa.FixedSizeBufferWriter(buffer).write(block)
    return pa.BufferReader(buffer)


def _has_comment(block: bytes) -> bool:
    # A search for one byte is far faster than the pattern. URLs have "/" and "%", but no spaces.
    marks = b"#`/%" if b" " in block or b"\t" in block else b"#`"
    if not any(mark in block for mark in marks):
        return False
    return bool(re.search(rb"\n[ \t]*(?:#|```|//\s|%\s)", b"\n" + block))


def blocks(text: bytes, skip: int) -> Iterator[bytes]:
    """The text below its first `skip` lines, in pieces that each end with a line and outside quotes."""
    start = 0
    for _ in range(skip):
        start = _line_end(text, start)
    while start < len(text):
        end = further = _line_end(text, start + BLOCK)
        quotes = text.count(b'"', start, end) if text.find(b'"', start, end) >= 0 else 0
        for _ in range(_MOST_LINES_IN_A_ROW):
            if quotes % 2 == 0:
                end = further
                break
            before, further = further, _line_end(text, further)
            quotes += text.count(b'"', before, further)
        block = text[start:end]
        yield block if end < len(text) else block.rstrip(b"\n") + b"\n"
        start = end


def _line_end(text: bytes, start: int) -> int:
    return text.find(b"\n", start) + 1 or len(text)
