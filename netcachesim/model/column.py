"""Long columns of numbers, read a chunk at a time so that they need not fit in memory."""

from __future__ import annotations

import math
import mmap
import tempfile
import weakref
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats, read_only

CHUNK = 1 << 16
MOST_BYTES_HELD = 1 << 22


class Column(ABC):
    """Numbers that never change. A pickle holds them all, so it opens on another machine."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def read(self, start: int, stop: int) -> NDArray[Any]:
        """The rows from `start` to before `stop`, which lie inside the column."""

    def chunks(self) -> Iterator[NDArray[Any]]:
        """All rows in order. Columns of one length are cut at the same rows."""
        return (self.read(start, min(start + CHUNK, len(self))) for start in range(0, len(self), CHUNK))

    def whole(self) -> NDArray[Any]:
        """All rows at once."""
        return read_only(self.read(0, len(self)))

    def at(self, row: int) -> Any:
        """One row's number."""
        return self.read(row, row + 1)[0]

    def count_below(self, value: float, or_equal: bool = False) -> int:
        """How many rows of a rising column are below `value`."""
        return (bisect_right if or_equal else bisect_left)(range(len(self)), value, key=self.at)


@dataclass(frozen=True, eq=False)
class Held(Column):
    """A column in memory."""

    array: NDArray[Any]

    def __len__(self) -> int:
        return len(self.array)

    def read(self, start: int, stop: int) -> NDArray[Any]:
        return self.array[start:stop]


class _Spooled(Column):
    """A column in a temporary file, which goes when the column does."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        self._dtype, self._length = dtype, 0
        self._file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, chunk: NDArray[Any]) -> None:
        self._file.write(np.ascontiguousarray(chunk, self._dtype).data)
        self._file.flush()
        self._length += len(chunk)

    def __len__(self) -> int:
        return self._length

    def read(self, start: int, stop: int) -> NDArray[Any]:
        # A mapping has no file position that threads, or processes made by a fork, could fight over.
        first, end = start * self._dtype.itemsize, stop * self._dtype.itemsize
        lead = first % mmap.ALLOCATIONGRANULARITY
        pages = mmap.mmap(
            self._file.fileno(), end - first + lead, access=mmap.ACCESS_READ, offset=first - lead
        )
        return np.frombuffer(pages, self._dtype, stop - start, lead)

    def __reduce__(self) -> tuple[Any, ...]:
        return spooled, (list(self.chunks()),)

    def __deepcopy__(self, memo: object) -> Column:
        return self


@dataclass(frozen=True, eq=False)
class Stretch(Column):
    """Some rows in a row of another column."""

    column: Column
    rows: range

    def __len__(self) -> int:
        return len(self.rows)

    def read(self, start: int, stop: int) -> NDArray[Any]:
        return self.column.read(self.rows.start + start, self.rows.start + stop)

    def __reduce__(self) -> tuple[Any, ...]:
        return spooled, (list(self.chunks()),)


@dataclass(frozen=True, eq=False)
class Seconds(Column):
    """Another clock's readings as seconds: less `zero`, rounded to `digits`, and times `tick` over `pace`."""

    ticks: Column
    zero: Any = 0
    digits: int | None = None
    tick: float = 1
    pace: float = 1

    @classmethod
    def since(cls, ticks: Column, zero: Any, latest: Any, tick: float = 1) -> Seconds:
        """The seconds since the reading `zero`, of a clock that is read up to `latest`."""
        digits = 0
        if isinstance(zero, float | np.floating) and zero:
            # Subtraction lays bare a float's error: 1700000000.1 - 1700000000 is 0.0999999.
            digits = math.floor(-math.log10(2 * np.spacing(max(abs(float(zero)), abs(float(latest)), 1.0))))
        # To divide by 1000 is exact where to multiply by 0.001 is not.
        scale = (1, round(1 / tick)) if tick < 1 else (tick, 1)
        return cls(ticks, zero, digits if digits > 0 else None, *scale)

    def __len__(self) -> int:
        return len(self.ticks)

    def read(self, start: int, stop: int) -> Floats:
        seconds: Floats = (self.ticks.read(start, stop) - self.zero).astype(np.float64, copy=False)
        if self.digits:
            seconds.round(self.digits, out=seconds)
        if self.tick != 1:
            seconds *= self.tick
        if self.pace != 1:
            seconds /= self.pace
        return seconds


class Spool:
    """Makes a column of chunks of one type: in memory at first, and in a temporary file once it is long."""

    def __init__(self) -> None:
        self._held: list[NDArray[Any]] = []
        self._bytes = 0
        self._spooled: _Spooled | None = None

    def append(self, chunk: NDArray[Any]) -> None:
        """Add rows at the end."""
        self._held.append(np.ascontiguousarray(chunk))
        self._bytes += chunk.nbytes
        if self._bytes <= MOST_BYTES_HELD:
            return
        try:
            if self._spooled is None:
                self._spooled = _Spooled(chunk.dtype)
            for waiting in self._held:
                self._spooled.append(waiting)
        except OSError as error:
            raise InputError(
                f"a long trace is kept in a temporary file, which cannot be written ({error}). Free some "
                "disk space, or name another folder in the environment variable TMPDIR."
            ) from None
        self._held.clear()

    def column(self) -> Column:
        """The rows that were added."""
        if self._spooled is not None:
            return self._spooled
        return Held(np.concatenate(self._held) if self._held else np.empty(0, np.int64))


def spooled(chunks: Iterable[NDArray[Any]]) -> Column:
    """These chunks as one column."""
    spool = Spool()
    for chunk in chunks:
        spool.append(chunk)
    return spool.column()


def as_column(rows: Column | NDArray[Any]) -> Column:
    """A column as it is, or an array as a column."""
    return rows if isinstance(rows, Column) else Held(np.asarray(rows))
