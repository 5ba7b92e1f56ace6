"""The ids in a trace: of contents, users or stations."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netcachesim.model.arrays import Ints, read_only
from netcachesim.model.column import Column, Spool, Stretch, as_column


class Labels:
    """A column of ids, as a code for each request and the id that each code stands for."""

    def __init__(self, codes: Column | NDArray[Any], ids: pd.Index) -> None:
        self.column, self.ids = as_column(codes), ids

    @classmethod
    def of(cls, column: pd.Series) -> Labels:
        """Number the ids in order of first appearance."""
        codes, ids = pd.factorize(column)
        return cls(codes, pd.Index(np.asarray(ids)))

    @cached_property
    def codes(self) -> Ints:
        """Each request's place in `ids`, all in memory."""
        return read_only(self.column.whole().astype(np.int64, copy=False))

    def stretch(self, rows: range) -> Labels:
        """These rows, with all the ids."""
        return Labels(Stretch(self.column, rows), self.ids)

    def renumbered(self, chunks: Iterable[NDArray[Any]]) -> Labels:
        """Some of these codes, with only their own ids, numbered in order of first appearance."""
        new = np.full(len(self.ids), -1, dtype=np.int32)
        spool, kept, count = Spool(), [np.empty(0, np.int64)], 0
        for old in chunks:
            codes = new.take(old)
            unseen = np.flatnonzero(codes < 0)
            places, firsts = pd.factorize(old[unseen])
            codes[unseen], new[firsts] = count + places, np.arange(count, count + len(firsts))
            count += len(firsts)
            kept.append(firsts)
            spool.append(codes)
        return Labels(spool.column(), self.ids[np.concatenate(kept)])

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.column, self.ids)
