"""A recorded sequence of requests."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netcachesim.errors import InputError, suggestion
from netcachesim.model.arrays import Floats, Ints, amounts
from netcachesim.units import parse_size


@dataclass(frozen=True, eq=False)
class Labels:
    """A column of ids, as a code for each request and the id that each code stands for."""

    codes: Ints
    ids: pd.Index

    @classmethod
    def of(cls, column: pd.Series) -> Labels:
        """Number the ids in order of first appearance."""
        codes, ids = pd.factorize(column)
        return cls(codes.astype(np.int64, copy=False), pd.Index(np.asarray(ids)))


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Requests in order of time, the first at 0.

    Attributes:
        times: Seconds, for each request.
        contents: What each request is for.
        sizes: Bytes, for each content; `None` where the source gives no sizes.
        users: Who asked, where the source says.
        stations: Where they asked, where the source says.
        notes: How the source was understood, and which rows were changed or set aside.
    """

    times: Floats
    contents: Labels
    sizes: Floats | None = None
    users: Labels | None = None
    stations: Labels | None = None
    notes: tuple[str, ...] = ()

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

    @property
    def duration(self) -> float:
        """Seconds from the first request to the last."""
        return float(self.times[-1])

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"Trace({len(self)} requests for {len(self.contents.ids)} contents over {self.duration:g} s)"


def _check_columns(frame: pd.DataFrame) -> None:
    for name in ("time", "content"):
        if name not in frame:
            raise InputError(f'the trace has no column "{name}". Rename one. {suggestion(name, frame)}')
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
