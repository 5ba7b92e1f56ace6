"""Copies Python objects, and all that they refer to, into records."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from netcachesim.engine.compiled.native.records import WORD, at, element, fields, store, words_in

T = TypeVar("T")


class Copier:
    """Owns the copies' memory. A field that an object lacks is zero; a numpy array is shared, not copied."""

    def __init__(self) -> None:
        self._copies: dict[int, tuple[Any, Any]] = {}
        self._blocks: list[Any] = []
        self._unfilled: list[tuple[Any, Any, int]] = []

    def copy(self, original: T) -> T:
        """The object's record. An object is copied once, however often it is asked for or referred to."""
        record: T = self._pointer(type(original), original)
        while self._unfilled:  # A loop, since a large network is too deep for recursion.
            self._fill(*self._unfilled.pop())
        return record

    def _pointer(self, kind: Any, original: Any) -> Any:
        if id(original) not in self._copies:
            if element(kind) in (int, float):
                block = np.ascontiguousarray(original, dtype=np.int64 if element(kind) is int else np.float64)
            else:
                block = np.zeros(len(original) if element(kind) else words_in(kind), dtype=np.int64)
                self._unfilled.append((kind, original, block.ctypes.data))
            self._blocks.append(block)
            self._copies[id(original)] = original, at(kind, block.ctypes.data)
        return self._copies[id(original)][1]

    def _fill(self, kind: Any, original: Any, location: int) -> None:
        if element(kind):
            words = [(place * WORD, element(kind), value) for place, value in enumerate(original)]
        else:
            words = [(*field, getattr(original, name, None)) for name, field in fields(kind).items()]
        for offset, hint, value in words:
            if value is not None:
                store(
                    hint,
                    location + offset,
                    value if hint in (int, float, bool) else self._pointer(hint, value),
                )
