"""Memory for one run. It is taken in blocks that never move, and given back all at once at the end."""

from __future__ import annotations

from typing import TypeVar

from netcachesim.engine.compiled.native.records import WORD, address, at, integers, like, words_in, zeroed

T = TypeVar("T")
_RECORDS_A_BLOCK = 256


class Memory:
    """A chain of blocks. The first word of each is the address of the one before."""

    newest: int


class Pool:
    """Spare records of one kind, chained through their second words."""

    spare: int


class Vector:
    """A list of words that grows."""

    items: list[int]
    size: int
    room: int


def allocate(memory: Memory, words: int) -> int:
    """The address of so many zeroes."""
    block = zeroed(words + 1)
    if not block:
        raise MemoryError
    integers(block)[0], memory.newest = memory.newest, block
    return block + WORD


def enlarged(memory: Memory, items: T, used: int, room: int) -> T:
    """A copy of a list's first items, with room for more."""
    old, new = integers(address(items)), integers(allocate(memory, room))
    for index in range(used):
        new[index] = old[index]
    return like(items, address(new))


def new(memory: Memory, pool: Pool, kind: type[T]) -> T:
    """A record of zeroes."""
    if not pool.spare:
        _refill(memory, pool, words_in(kind))
    words = integers(pool.spare)
    pool.spare = words[1]
    for index in range(words_in(kind)):
        words[index] = 0
    return at(kind, address(words))


def discard(pool: Pool, location: int) -> None:
    """Give a record back. Its first word is cleared, so that a stamp kept there no longer matches."""
    words = integers(location)
    words[0], words[1], pool.spare = 0, pool.spare, location


def extend(memory: Memory, vector: Vector, more: int) -> int:
    """Make the vector longer. Returns the index of the first new word."""
    if vector.size + more > vector.room:
        vector.room = 2 * (vector.size + more)
        vector.items = enlarged(memory, vector.items, vector.size, vector.room)
    vector.size += more
    return vector.size - more


def append(memory: Memory, vector: Vector, word: int) -> None:
    """Add a word at the end."""
    index = extend(memory, vector, 1)
    vector.items[index] = word


def _refill(memory: Memory, pool: Pool, words: int) -> None:
    block = allocate(memory, words * _RECORDS_A_BLOCK)
    for number in range(_RECORDS_A_BLOCK - 1, -1, -1):
        discard(pool, block + number * words * WORD)
