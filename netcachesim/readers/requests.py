"""The rules that every format of requests shares: order and sizes.

Each works a chunk at a time, so only rows that are out of order must fit in memory.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netcachesim.model.arrays import Bools, Floats, read_only
from netcachesim.model.column import Column, Held, Seconds, spooled
from netcachesim.model.labels import Labels
from netcachesim.model.trace import Trace
from netcachesim.readers.source import Source
from netcachesim.readers.wording import counted, option, quoted, sorting_note
from netcachesim.units import format_size, parse_size


class Rows(NamedTuple):
    """Requests as a file has them.

    Attributes:
        ticks: The times, on the file's clock.
        tick: The seconds in one tick.
        labels: The ids by role, numbered in order of first appearance.
        sizes: Each row's bytes, or 0 where it gives none.
        steady: Each content's size, if the reader has already seen that all its rows give that one.
    """

    ticks: Column
    tick: float
    labels: Mapping[str, Labels]
    sizes: Column | None
    steady: Floats | None = None

    def where(self, good: Bools) -> Rows:
        """Only the good rows."""
        return self if good.all() else self.picked(lambda column: Held(column.whole()[good]).chunks())

    def picked(self, pick: Callable[[Column], Iterable[NDArray[Any]]]) -> Rows:
        """The rows that a function picks from each column."""
        labels = {role: ids.renumbered(pick(ids.column)) for role, ids in self.labels.items()}
        sizes = None if self.sizes is None else spooled(pick(self.sizes))
        return Rows(spooled(pick(self.ticks)), self.tick, labels, sizes)


class _Sizes(NamedTuple):
    """Each content's first size above 0, and how the rows differ from those."""

    by_content: Floats
    total: float
    empty: int
    changed: int


def build_trace(source: Source, rows: Rows) -> Trace:
    """The rows in order of time, with one size for each content."""
    if not len(rows.ticks):
        raise source.nothing_left()
    if backward := _steps_back(rows.ticks):
        source.notes.append(sorting_note(backward))
        order = np.argsort(rows.ticks.whole(), kind="stable")
        rows = rows.picked(lambda column: Held(column.whole()[order]).chunks())
    if rows.sizes is None:
        sizes = _given_sizes(source, rows)
    else:
        found = _first_sizes(rows)
        if source.options.size is None and not found.by_content.all():
            rows = _without_sizeless(source, rows, found.by_content > 0)
            found = _first_sizes(rows)
        sizes = _settled_sizes(source, rows, found)
    ticks, labels = rows.ticks, rows.labels
    times = Seconds.since(ticks, ticks.at(0), ticks.at(len(ticks) - 1), rows.tick)
    return Trace(
        times, labels["content"], sizes, labels.get("user"), labels.get("station"), source.all_notes()
    )


def _steps_back(ticks: Column) -> int:
    count, before = 0, ticks.at(0)
    for chunk in ticks.chunks():
        count += int(np.count_nonzero(chunk[1:] < chunk[:-1])) + int(chunk[0] < before)
        before = chunk[-1]
    return count


def _first_sizes(rows: Rows) -> _Sizes:
    assert rows.sizes is not None
    total = sum(float(sizes.sum(dtype=np.float64)) for sizes in rows.sizes.chunks())
    if rows.steady is not None:
        return _Sizes(rows.steady, total, 0, 0)
    contents, empty, changed = rows.labels["content"], 0, 0
    firsts = np.zeros(len(contents.ids), rows.sizes.at(0).dtype)
    for codes, sizes in zip(contents.column.chunks(), rows.sizes.chunks(), strict=True):
        empty += len(sizes) - int(np.count_nonzero(sizes))
        odd = np.flatnonzero(firsts.take(codes) != sizes)[::-1]
        codes, sizes = codes[odd], sizes[odd]
        is_new = firsts[codes] == 0
        firsts[codes[is_new]] = sizes[is_new]  # The last assignment stays, and the rows are reversed.
        changed += int(np.count_nonzero((firsts[codes] != sizes) & (sizes > 0)))
    return _Sizes(firsts.astype(np.float64), total, empty, changed)


def _without_sizeless(source: Source, rows: Rows, has_size: Bools) -> Rows:
    contents = rows.labels["content"]

    def pick(column: Column) -> Iterator[NDArray[Any]]:
        pairs = zip(column.chunks(), contents.column.chunks(), strict=True)
        return (chunk[has_size[codes]] for chunk, codes in pairs)

    kept = rows.picked(pick)
    count, example = len(rows.ticks) - len(kept.ticks), quoted(contents.ids[int(has_size.argmin())])
    what = f"{counted(count, 'row')} for contents whose size is always 0, such as {example}"
    # So many are no oddity of the trace, but a column that holds no sizes.
    if count > len(kept.ticks) and (source.options.on_bad_row != "skip" or not len(kept.ticks)):
        skip = f", or pass {option('on_bad_row', 'skip')}" if len(kept.ticks) else ""
        raise source.error(
            f"has {what}, of {len(rows.ticks)} in all. Give them a size, as in {option('size', '1MB')}{skip}."
        )
    source.set_aside += count
    source.notes.append(f"set aside {what}; {option('size', '1MB')} would keep them")
    return kept


def _given_sizes(source: Source, rows: Rows) -> Floats | None:
    if source.options.size is None:
        source.notes.append("the file gives no sizes")
        return None
    given = parse_size(source.options.size)
    source.notes.append(f"the file gives no sizes: every content is {format_size(given)}, as given")
    source.facts["bytes"] = given * len(rows.ticks)
    return read_only(np.full(len(rows.labels["content"].ids), given))


def _settled_sizes(source: Source, rows: Rows, found: _Sizes) -> Floats:
    """Each content's own size, or else the size that the user gave."""
    sizes, notes = found.by_content, source.notes
    source.facts |= {"bytes": found.total, "resized": found.changed}
    if source.options.size is not None:
        given, sizeless = parse_size(source.options.size), counted(int((sizes == 0).sum()), "content")
        notes.append(
            f"the file's own sizes are kept; the size given, {format_size(given)}, goes to {sizeless}"
        )
        sizes = np.where(sizes == 0, given, sizes)
    if found.empty:
        notes.append(f"{counted(found.empty, 'row')} with no size or a size of 0 took their content's size")
    if found.changed:
        notes.append(
            f"{counted(found.changed, 'row')} gave another size than their content's first, which is kept"
        )
    if found.changed or found.empty:
        asked = sum(sizes.take(codes).sum() for codes in rows.labels["content"].column.chunks())
        notes.append(f"a replay asks for {asked:.0f} bytes, where the rows add up to {found.total:.0f}")
    return read_only(sizes)
