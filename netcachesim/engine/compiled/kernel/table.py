"""A hash table from a content to an address, whose memory follows what it holds."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel.memory import Memory, allocate
from netcachesim.engine.compiled.native.records import WORD, address, integers, prefetch


class Table:
    """Open addressing, at most a quarter full. A slot is two words: a content, and an address or 0.

    A table that is `direct` has a word for every content instead, which is quicker still.
    """

    direct: list[int]
    slots: list[int]
    room: int
    count: int


def get(table: Table, content: int) -> int:
    """The content's address, or 0."""
    if table.direct:
        return table.direct[content]
    return table.slots[2 * _slot(table, content) + 1] if table.count else 0


def expect(table: Table, content: int) -> None:
    """The content will soon be looked up. Waiting for memory is most of what a lookup costs."""
    if table.direct:
        prefetch(address(table.direct) + WORD * content)
    else:
        prefetch(address(table.slots) + 2 * WORD * _home(table, content))


def put(memory: Memory, table: Table, content: int, location: int) -> None:
    """Set the content's address."""
    if table.direct:
        table.direct[content] = location
    else:
        _put_hashed(memory, table, content, location)


def remove(table: Table, content: int) -> None:
    """Take out a content that is there."""
    if table.direct:
        table.direct[content] = 0
    else:
        _remove_hashed(table, content)


def _put_hashed(memory: Memory, table: Table, content: int, location: int) -> None:
    if 4 * table.count >= table.room:
        _double(memory, table)
    slot, slots = _slot(table, content), table.slots
    if not slots[2 * slot + 1]:
        table.count += 1
    slots[2 * slot], slots[2 * slot + 1] = content, location


def _remove_hashed(table: Table, content: int) -> None:
    """Later ones move up, so that no search stops short at the gap."""
    slots, mask = table.slots, table.room - 1
    gap = _slot(table, content)
    slot = (gap + 1) & mask
    while slots[2 * slot + 1]:
        if (slot - _home(table, slots[2 * slot])) & mask >= (slot - gap) & mask:
            slots[2 * gap], slots[2 * gap + 1] = slots[2 * slot], slots[2 * slot + 1]
            gap = slot
        slot = (slot + 1) & mask
    slots[2 * gap + 1] = 0
    table.count -= 1


def _home(table: Table, content: int) -> int:
    """Fibonacci hashing."""
    return (((content * 2654435769) & 0xFFFFFFFF) * table.room) >> 32


def _slot(table: Table, content: int) -> int:
    """The slot that has the content, or else would."""
    slots, slot = table.slots, _home(table, content)
    while slots[2 * slot + 1] and slots[2 * slot] != content:
        slot = (slot + 1) & (table.room - 1)
    return slot


def _double(memory: Memory, table: Table) -> None:
    old, room = table.slots, table.room
    table.room = max(16, 2 * room)
    table.slots = integers(allocate(memory, 2 * table.room))
    for index in range(0, 2 * room, 2):
        if old[index + 1]:
            slot = _slot(table, old[index])
            table.slots[2 * slot], table.slots[2 * slot + 1] = old[index], old[index + 1]
