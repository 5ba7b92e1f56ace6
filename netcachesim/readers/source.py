"""The one place that opens a file. It also words the errors and keeps the notes about that file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from netcachesim.errors import InputError
from netcachesim.readers import opened
from netcachesim.readers.decode import is_binary, to_utf8, whole_characters
from netcachesim.readers.options import FilePath, Options
from netcachesim.readers.unpack import Packed, UnpackError
from netcachesim.readers.wording import counted, option

LONGEST_LINE = 1_000_000
LARGEST_DOCUMENT = 256_000_000
DEEPEST = 100
_START = 1 << 21
_HEAD_LINES = 2000
# A comment, a code fence or a tool's warning, which may lie around JSON, XML or GML.
ASIDE = r"(?:#|//|```|warning:).*+"
PREAMBLE = rf"(?:\s*+{ASIDE})*+\s*+"
_JSON = re.compile(PREAMBLE + r'(?:\{\s*["}]|\[\s*[\[\]{])')
_XML_OR_GML = re.compile(PREAMBLE + r'(?:<[?!A-Za-z]\S*[\s>]|(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,9}graph\s*\[)')


class Source:
    """An open file. Only its start is read until `data`, `text` or `pieces` is asked for.

    Attributes:
        start: Its first 2 MB, unpacked.
        options: What the user said about it.
        notes: What has been understood or changed so far.
        facts: Figures about the file that its model object does not hold.
        skipped: How many bad rows have been left out.
        set_aside: How many good rows a rule has left out.
    """

    def __init__(self, path: FilePath, options: Options) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"the path is a {type(path).__name__}. Give the name of a file.")
        self.name = os.fsdecode(path)
        opened.note(self.name)
        self.options = options
        self.facts: dict[str, float] = {}
        self.skipped = self.set_aside = 0
        self._first_skipped: tuple[int, str] | None = None
        with self._access():
            self.file = Packed(os.path.expanduser(self.name))
            self.start = self.file.start(_START)
        self._is_short = len(self.start) < _START
        self.notes = [f"unpacked from {name}" for name in self.file.layers]
        if self._is_short and not self.start.strip():
            raise self.error("is empty. Check the export or the download that made it.")

    def pieces(self, size: int) -> Iterator[bytes]:
        """The file, unpacked, `size` bytes at a time."""
        with self._access():
            yield from self.file.pieces(size)

    @cached_property
    def data(self) -> bytes:
        """The whole file, unpacked."""
        if self.is_document:
            self.check_size()
        with self._access():
            return self.start if self._is_short else self.file.whole()

    def check_size(self) -> None:
        """Hold the file to the limit for topologies, sites and JSON, before it is loaded."""
        with self._access():
            is_over = self.file.is_over(LARGEST_DOCUMENT)
        if is_over:
            raise self.error(
                "is over 256 MB once unpacked, the limit for a topology, site or JSON file. Cut it down to "
                "the part that you need."
            )

    @cached_property
    def is_text(self) -> bool:
        """Whether the file is text, in any encoding."""
        return not (is_binary(self.start) or self.start.startswith(b"PAR1"))

    @cached_property
    def row_word(self) -> str:
        """What messages count in. A format whose rows are not lines sets another word."""
        return "line" if self.is_text else "record"

    @cached_property
    def opening(self) -> str:
        """The text of `start`, by which a format is known; empty if the file is not text."""
        if not self.is_text:
            return ""
        return self._decoded(self.start, is_whole=self._is_short).decode()

    @cached_property
    def is_json(self) -> bool:
        """Whether the file opens like a JSON object, or a list of objects or lists."""
        return bool(_JSON.match(self.opening))

    @cached_property
    def is_document(self) -> bool:
        """Whether the file opens like JSON, XML or GML, whose lines mean nothing and have any length."""
        return self.is_json or bool(_XML_OR_GML.match(self.opening))

    @cached_property
    def text(self) -> bytes:
        """The file as UTF-8, with "\\n" line ends. Unless it is a document, no line is over the limit."""
        text = self._decoded(self.data, is_whole=True)
        self._check_lines(text)
        return text

    @cached_property
    def head(self) -> list[str]:
        """The first lines, by which a line-based format is known; none if the file is not text."""
        if not self.is_text:
            return []
        self._check_lines(self.opening.encode())
        lines = self.opening.split("\n", _HEAD_LINES)
        return lines[:_HEAD_LINES] if self._is_short or len(lines) == 1 else lines[:-1]

    def error(self, message: str, line: int | None = None) -> InputError:
        """A one-line error about the file, or about one of its lines."""
        where = f"{self.name}, {self._place(line)}:" if line else self.name
        return InputError(printable(f"{where} {message}"))

    def too_deep(self, line: int | None = None) -> InputError:
        """The error for JSON, XML or GML that is nested beyond the limit."""
        return self.error(f"is nested over {DEEPEST} deep. Check that this is the right file.", line)

    def bad_row(self, line: int, problem: str, count: int = 1) -> None:
        """Refuse a bad row, or count it if the user asked to skip. `line` is the first of `count`."""
        if self.options.on_bad_row != "skip":
            raise self.error(f"{problem}. Fix the row, or pass {option('on_bad_row', 'skip')}.", line)
        self.skipped += count
        self._first_skipped = min(self._first_skipped or (line, problem), (line, problem))

    def nothing_left(self) -> InputError:
        """The error for a file that has no good row."""
        if self._first_skipped is None:
            return self.error("has no rows of data. Check the export that made it.")
        line, problem = self._first_skipped
        return self.error(f"{problem}, and no row is good. Check the file and the options.", line)

    def all_notes(self) -> tuple[str, ...]:
        """The notes for the model object, skipped rows included."""
        notes = list(dict.fromkeys(self.notes))
        if self._first_skipped:
            line, problem = self._first_skipped
            notes.append(f"skipped {counted(self.skipped, 'bad row')}, from {self._place(line)}: {problem}")
        return tuple(map(printable, notes))

    def _place(self, line: int) -> str:
        return f"{self.row_word} {line}"

    def _decoded(self, data: bytes, is_whole: bool) -> bytes:
        encoding = self.options.encoding
        try:
            text, note = to_utf8(data if is_whole else whole_characters(data, encoding), encoding)
        except UnicodeError as error:
            raise self.error(
                f"is damaged, or in another encoding ({error}). Fetch it again, or pass "
                f"{option('encoding', 'NAME')}."
            ) from None
        if note and is_whole:
            self.notes.append(note)
        return text

    def _check_lines(self, text: bytes) -> None:
        start = 0
        while len(text) - start > LONGEST_LINE and not self.is_document:
            end = text.rfind(b"\n", start, start + LONGEST_LINE + 1)
            if end < 0:
                line = text.count(b"\n", 0, start) + 1
                raise self.error("the line is over 1 MB long. Check that this is the right file.", line)
            start = end + 1

    @contextmanager
    def _access(self) -> Iterator[None]:
        try:
            yield
        except UnpackError as error:
            raise self.error(str(error)) from None
        except FileNotFoundError:
            raise self.error("does not exist. Check the path.") from None
        except IsADirectoryError:
            raise self.error("is a folder. Give one file in it.") from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise self.error(f"cannot be opened ({reason}). Check the path and its permissions.") from None


def printable(text: str) -> str:
    """`text` on one line, with control characters spelt out so that a terminal does not obey them."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", lambda odd: ascii(odd[0])[1:-1], text)
