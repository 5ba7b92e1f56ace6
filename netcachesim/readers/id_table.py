"""A compiled hash table that numbers 64-bit ids in order of first appearance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numba.extending
import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Halves = NDArray[np.uint32]
F = TypeVar("F", bound=Callable[..., Any])

# A slot's number is its id's code plus 1, or 0 if it is free.
_SLOT = np.dtype([("id", np.uint64), ("number", np.int32), ("size", np.uint32)], align=True)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_HALF = np.uint64(32)
_AHEAD = 24


class IdTable:
    """Open addressing, at most half full.

    A slot also holds its id's first size. To look that up elsewhere would double the waits for memory.

    Attributes:
        count: How many ids there are.
        changes: How many rows have had another size than their id's first.
    """

    def __init__(self) -> None:
        self._slots: NDArray[Any] = np.zeros(1 << 16, _SLOT)
        self.count = self.changes = 0

    def codes(self, ids: Words, sizes: Halves) -> NDArray[np.int32]:
        """The number of each id, new ones included."""
        while 2 * self.count + len(ids) >= len(self._slots):
            old, self._slots = self._slots, np.zeros(2 * len(self._slots), _SLOT)
            _move(old, self._slots)
        codes = np.empty(len(ids), np.int32)
        self.count, changes = _number(ids, sizes, codes, self._slots, self.count)
        self.changes += changes
        return codes

    def firsts(self) -> tuple[Words, Halves]:
        """The id and the first size of each number."""
        ids, sizes = np.empty(self.count, np.uint64), np.empty(self.count, np.uint32)
        _list(self._slots, ids, sizes)
        return ids, sizes


def _compiled(function: F) -> F:
    try:
        return cast(F, numba.njit(cache=True)(function))
    except RuntimeError:  # No folder for the cache is writable.
        return cast(F, numba.njit(function))


def _prefetch_instruction(_typing: Any, _address: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        word, pointer = ir.IntType(32), numba.core.cgutils.voidptr_t
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        prefetch = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(prefetch, [builder.inttoptr(arguments[0], pointer), word(0), word(3), word(1)])

    return numba.void(numba.intp), emit


# Asks the processor for the memory at an address, without waiting. It makes the table three times as fast.
_prefetch = (lambda _: None) if numba.config.DISABLE_JIT else numba.extending.intrinsic(_prefetch_instruction)


@_compiled
def _home(name: np.uint64, mask: int) -> np.int64:
    mixed = (name ^ (name >> _HALF)) * _GOLDEN
    return np.int64((mixed ^ (mixed >> _HALF)) & np.uint64(mask))


@_compiled
def _number(
    ids: Words, sizes: Halves, codes: NDArray[np.int32], slots: NDArray[Any], count: int
) -> tuple[int, int]:
    mask, address, changes = len(slots) - 1, np.intp(slots.ctypes.data), 0
    for row in range(len(ids)):
        _prefetch(address + slots.itemsize * _home(ids[min(row + _AHEAD, len(ids) - 1)], mask))
        at = _home(ids[row], mask)
        while slots[at]["id"] != ids[row] and slots[at]["number"]:
            at = (at + 1) & mask
        slot = slots[at]
        if not slot["number"]:
            count += 1
            slot["id"], slot["number"], slot["size"] = ids[row], count, sizes[row]
        codes[row] = slot["number"] - 1
        changes += slot["size"] != sizes[row]
    return count, changes


@_compiled
def _move(old: NDArray[Any], new: NDArray[Any]) -> None:
    mask = len(new) - 1
    for slot in old:
        if slot["number"]:
            at = _home(slot["id"], mask)
            while new[at]["number"]:
                at = (at + 1) & mask
            new[at] = slot


@_compiled
def _list(slots: NDArray[Any], ids: Words, sizes: Halves) -> None:
    for slot in slots:
        if slot["number"]:
            ids[slot["number"] - 1] = slot["id"]
            sizes[slot["number"] - 1] = slot["size"]
