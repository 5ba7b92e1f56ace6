"""A recorded sequence of requests."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netcachesim.errors import InputError, number, suggestion, whole_number
from netcachesim.model.arrays import Floats, amounts, read_only
from netcachesim.model.column import Column, Seconds, Stretch, as_column, spooled
from netcachesim.model.labels import Labels
from netcachesim.streams import stream
from netcachesim.units import Quantity, parse_share, parse_size, parse_time


class Trace:
    """Requests in order of time, the first at 0. A cut or a sample keeps the clock, so may begin later.

    A long trace lies in temporary files, from which a replay reads it a chunk at a time. `times`, the
    `codes` of its ids and `to_frame` load it whole.

    Attributes:
        contents: What each request is for.
        sizes: Bytes, for each content; `None` where the source gives no sizes.
        users: Who asked, where the source says.
        stations: Where they asked, where the source says.
        notes: How the source was understood, and which rows were changed or set aside.
        duration: Seconds from time 0 to the last request, or to the end of a cut.
    """

    def __init__(
        self,
        times: Floats | Column,
        contents: Labels,
        sizes: Floats | None = None,
        users: Labels | None = None,
        stations: Labels | None = None,
        notes: tuple[str, ...] = (),
        duration: float = 0,
    ) -> None:
        self.clock, self.contents, self.sizes = as_column(times), contents, sizes
        self.users, self.stations, self.notes = users, stations, notes
        self.duration = max(duration, float(self.clock.at(len(self) - 1)))

    @cached_property
    def times(self) -> Floats:
        """Seconds, for each request."""
        return self.clock.whole()

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Trace:
        """From columns `time` and `content`, and optionally `size`, `user` and `station`.

        Rows are sorted stably by time. A content keeps the size of its first request.
        """
        _check_columns(frame)
        times = _seconds(frame["time"])
        order = np.argsort(times, kind="stable")
        frame = frame.iloc[order]
        contents = Labels.of(frame["content"])
        sizes, notes = _first_sizes(frame["size"], contents) if "size" in frame else (None, ())
        users, stations = (Labels.of(frame[name]) if name in frame else None for name in ("user", "station"))
        return cls(times[order], contents, sizes, users, stations, notes)

    def to_frame(self) -> pd.DataFrame:
        """The requests as a table that `from_frame` and `Replay` accept."""
        frame = pd.DataFrame({"time": self.times})
        for name, labels in (("content", self.contents), ("user", self.users), ("station", self.stations)):
            if labels is not None:
                frame[name] = labels.ids[labels.codes]
        if self.sizes is not None:
            frame.insert(2, "size", self.sizes[self.contents.codes])
        return frame

    def between(self, start: Quantity = 0, end: Quantity | None = None) -> Trace:
        """The requests from `start` to before `end`, with only their own contents. `start` becomes time 0.

        Each is a time such as "2 d", or a share of the duration such as "70%". With no `end`, or "100%", the
        last request is included.
        """
        last = np.inf if end is None else self._moment(end, "end")
        cut = self._cut(self._moment(start, "start"), last)
        return cut._narrowed(cut.clock, Column.chunks, cut.notes)

    def split(self, at: Quantity) -> tuple[Trace, Trace]:
        """The requests before `at`, and the rest. Both keep the whole catalog, so "5%" is one size in both.

        To let a policy learn on the first part and score it on the second, replay the whole trace with
        `Scenario(warmup=first.duration)`.
        """
        moment = self._moment(at, "at")
        return self._cut(0, moment), self._cut(moment, np.inf)

    def sped_up(self, factor: float) -> Trace:
        """The same requests, `factor` times as fast."""
        if not number("factor", factor):
            raise InputError("factor is 0. Give more than zero: 2 halves the duration.")
        notes = (*self.notes, f"sped up {factor:g} times")
        clock = Seconds(self.clock, pace=factor)
        return Trace(
            clock, self.contents, self.sizes, self.users, self.stations, notes, self.duration / factor
        )

    def sample(self, share: Quantity, seed: int = 0) -> Trace:
        """All requests for about this share of the contents, such as 0.1 or "10%", at their own times.

        A hash of the id and the seed decides, so a content is kept in every part of a trace or in none, and a
        smaller sample lies inside a larger one. Shrink the caches by the same share.
        """
        share = number("share", parse_share(share, "share") if isinstance(share, str) else share, most=1)
        key = stream(whole_number("seed", seed), "sample").bytes(8).hex()
        ids = self.contents.ids.astype(str).to_numpy(dtype=object)
        kept = (pd.util.hash_array(ids, hash_key=key, categorize=False) >> 11) / 2**53 < share

        def rows(column: Column) -> Iterator[NDArray[Any]]:
            pairs = zip(column.chunks(), self.contents.column.chunks(), strict=True)
            return (chunk[kept[contents]] for chunk, contents in pairs)

        if not len(clock := spooled(rows(self.clock))):
            raise InputError(
                f"a share of {share:g} keeps none of the {len(ids)} contents. Give a larger one."
            )
        return self._narrowed(
            clock, rows, (*self.notes, f"sampled {share:g} of the contents, with seed {seed}")
        )

    def _moment(self, value: Quantity, what: str) -> float:
        if not (isinstance(value, str) and value.rstrip().endswith("%")):
            return parse_time(value, what)
        share = parse_share(value, what)
        return np.inf if share >= 1 else share * self.duration

    def _cut(self, start: float, end: float) -> Trace:
        rows = range(self.clock.count_below(start), self.clock.count_below(end))
        span = f"from {start:g} s to {'the end' if end == np.inf else f'before {end:g} s'}"
        if not rows:
            raise InputError(
                f"the trace lasts {self.duration:g} s, and has no request {span}. Give other times."
            )
        end = min(end, self.duration)
        clock = Seconds.since(Stretch(self.clock, rows), float(start), end)
        users, stations = (labels and labels.stretch(rows) for labels in (self.users, self.stations))
        notes = (*self.notes, f"cut {span}")
        return Trace(clock, self.contents.stretch(rows), self.sizes, users, stations, notes, end - start)

    def _narrowed(
        self, clock: Column, rows: Callable[[Column], Iterator[NDArray[Any]]], notes: tuple[str, ...]
    ) -> Trace:
        """The trace of the `rows` that a function picks from each column, with only the ids in them."""
        contents = self.contents.renumbered(rows(self.contents.column))
        users, stations = (
            labels and labels.renumbered(rows(labels.column)) for labels in (self.users, self.stations)
        )
        sizes = self.sizes
        if sizes is not None:
            sizes = read_only(sizes[self.contents.ids.get_indexer(contents.ids)])
        return Trace(clock, contents, sizes, users, stations, notes, self.duration)

    def __len__(self) -> int:
        return len(self.clock)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "times"}

    def __repr__(self) -> str:
        return f"Trace({len(self)} requests for {len(self.contents.ids)} contents over {self.duration:g} s)"


def _check_columns(frame: pd.DataFrame) -> None:
    for name in ("time", "content"):
        if name not in frame:
            raise InputError(f'the trace has no column "{name}". Rename one. {suggestion(name, frame)}')
    like_size = [name for name in frame if re.search("size|bytes", str(name), re.IGNORECASE)]
    if like_size and "size" not in frame:
        message = f'the column "{like_size[0]}" is not used, so each content counts 1. Rename it to "size".'
        warnings.warn(message, stacklevel=4)
    if frame.empty:
        raise InputError("the trace has no rows. Give it at least one request.")
    for name in ("time", "content", "size", "user", "station"):
        if name in frame and frame[name].isna().any():
            row = frame.index[int(frame[name].isna().to_numpy().argmax())]
            raise InputError(f'the trace has no "{name}" in row {row}. Fill it in, or drop the row.')


def _seconds(column: pd.Series) -> Floats:
    if column.dtype.kind in "mM":
        return amounts("time", (column - column.min()).dt.total_seconds().to_numpy())
    if column.dtype.kind not in "iuf":
        raise InputError(
            f'the trace\'s "time" holds {column.iloc[0]!r}. Give seconds, or dates from pandas.to_datetime.'
        )
    return amounts("time", (column - column.min()).to_numpy())


def _first_sizes(column: pd.Series, contents: Labels) -> tuple[Floats, tuple[str, ...]]:
    if column.dtype.kind not in "iuf":
        column = column.map({text: parse_size(text, "the trace's size") for text in column.unique()})
    by_request = amounts("size", column.to_numpy())
    sizes = by_request[np.unique(contents.codes, return_index=True)[1]]
    if not sizes.all():
        content = contents.ids[int(sizes.argmin())]
        raise InputError(f'content "{content}" has a size of 0. Give it a size, or drop its rows.')
    changed = int((sizes[contents.codes] != by_request).sum())
    note = f"{changed} rows give another size than their content's first request; the first size is kept"
    return sizes, (note,) if changed else ()
