"""The one place that opens a file. It also words the errors and keeps the notes about that file."""

from __future__ import annotations

import os
import re
from functools import cached_property
from pathlib import Path

from netcachesim.errors import InputError
from netcachesim.readers.decode import is_binary, to_utf8
from netcachesim.readers.options import FilePath, Options, option
from netcachesim.readers.unpack import UnpackError, unpack

LONGEST_LINE = 1_000_000
_HEAD_LINES = 2000


class Source:
    """An open file.

    Attributes:
        data: Its bytes, unpacked.
        options: What the user said about it.
        notes: What has been understood or changed so far.
        facts: Figures about the file that its model object does not hold.
        skipped: How many bad rows have been left out.
    """

    def __init__(self, path: FilePath, options: Options) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"the path is a {type(path).__name__}. Give the name of a file.")
        self.name = os.fsdecode(path)
        self.options = options
        self.facts: dict[str, float] = {}
        self.skipped = 0
        self._first_skipped: tuple[int, str] | None = None
        self.data, layers = self._open()
        self.notes = [f"unpacked from {name}" for name in layers]
        if not self.data or self.data.isspace():
            raise self.error("is empty. Check the export or the download that made it.")

    @cached_property
    def is_text(self) -> bool:
        """Whether the file is text, in any encoding."""
        return not is_binary(self.data)

    @cached_property
    def text(self) -> bytes:
        """The file as UTF-8, with "\\n" line ends."""
        try:
            text, note = to_utf8(self.data, self.options.encoding)
        except UnicodeError as error:
            raise self.error(
                f"is damaged, or in another encoding ({error}). Fetch it again, or pass "
                f"{option('encoding', 'NAME')}."
            ) from None
        if note:
            self.notes.append(note)
        return text

    @cached_property
    def head(self) -> list[str]:
        """The first lines, by which a line-based format is known; none if the file is not text.

        Asking for them holds the whole file to the limit on a line's length.
        """
        if not self.is_text:
            return []
        text, start = self.text, 0
        while len(text) - start > LONGEST_LINE:
            end = text.rfind(b"\n", start, start + LONGEST_LINE + 1)
            if end < 0:
                line = text.count(b"\n", 0, start) + 1
                raise self.error("the line is over 1 MB long. Check that this is the right file.", line)
            start = end + 1
        end = text.find(b"\n", 2 * LONGEST_LINE)
        lines = (text if end < 0 else text[:end]).split(b"\n", _HEAD_LINES)[:_HEAD_LINES]
        return [line.decode() for line in lines]

    def error(self, message: str, line: int | None = None) -> InputError:
        """A one-line error about the file, or about one of its lines."""
        where = f"{self.name}, {self._place(line)}:" if line else self.name
        return InputError(printable(f"{where} {message}"))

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
        return f"{'line' if self.is_text else 'record'} {line}"

    def _open(self) -> tuple[bytes, list[str]]:
        try:
            return unpack(Path(os.path.expanduser(self.name)).read_bytes())
        except UnpackError as error:
            raise self.error(str(error)) from None
        except FileNotFoundError:
            raise self.error("does not exist. Check the path.") from None
        except IsADirectoryError:
            raise self.error("is a folder. Give one file in it.") from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise self.error(f"cannot be opened ({reason}). Check the path and its permissions.") from None


def quoted(text: str) -> str:
    """A piece of the file, short enough for a message."""
    text = text.strip()
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def counted(count: int, thing: str) -> str:
    """Such as "1 row" or "2 rows"."""
    return f"{count} {thing}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """`text` on one line, with control characters spelt out so that a terminal does not obey them."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", lambda odd: ascii(odd[0])[1:-1], text)
