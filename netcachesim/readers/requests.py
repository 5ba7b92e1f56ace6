"""The rules that every format of requests shares: ids, order and sizes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from unicodedata import normalize

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netcachesim.model.arrays import Bools, Floats, Ints, read_only
from netcachesim.model.trace import Labels, Trace
from netcachesim.readers.options import option
from netcachesim.readers.source import Source, counted
from netcachesim.readers.table import Table
from netcachesim.readers.times import Stamps
from netcachesim.units import format_size, parse_size

# Nothing, control characters, a spreadsheet's error, or a long number that a spreadsheet has rounded.
_NO_ID = r"^$|[\x00-\x08\x0e-\x1f]|^#(N/A|REF!|VALUE!|NAME\?|DIV/0!)$|^\d[.,]\d{1,5}E\+[1-9]\d$"


def read_ids(table: Table, role: str) -> Labels:
    """A column of ids. They are text, without the spaces around them and with accents in one form."""
    encoded = pc.dictionary_encode(table.columns[role])
    ids = encoded.chunks[-1].dictionary
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks], dtype=np.int64)
    tidy = pc.utf8_trim_whitespace(ids)
    if not pc.all(pc.string_is_ascii(tidy)).as_py():
        tidy = pa.array([normalize("NFC", text).replace("\xa0", " ") for text in tidy.to_pylist()])
    if not tidy.equals(ids):
        merged = pc.dictionary_encode(tidy)
        if twins := len(ids) - len(merged.dictionary):
            table.source.notes.append(
                f"{counted(twins, f'{role} id')} differed from another only in its spaces or in how an "
                "accent is stored, and became the same"
            )
        ids, codes = merged.dictionary, merged.indices.to_numpy().astype(np.int64)[codes]
    damaged = pc.match_substring_regex(ids, _NO_ID).to_numpy(zero_copy_only=False)
    if damaged.any():
        table.reject(damaged[codes], role, "is damaged")
    return Labels(codes, pd.Index(ids.to_pandas()))


def build_trace(
    source: Source,
    stamps: Stamps,
    labels: Mapping[str, Labels],
    sizes: Floats | None,
    good: Bools,
    line_of: Callable[[int], int],
) -> Trace:
    """The `good` rows in order of time.

    `labels` has the ids by role, numbered in order of first appearance. `sizes` has each row's bytes,
    or 0 where it gives none.
    """
    if sizes is not None and source.options.size is None:
        good = _without_sizeless(source, labels["content"], sizes, good, line_of)
    if not good.any():
        raise source.nothing_left()
    rows: Ints | slice = slice(None) if good.all() else np.flatnonzero(good)
    ticks = stamps.ticks[rows]
    if backward := int(np.count_nonzero(ticks[1:] < ticks[:-1])):
        source.notes.append(f"sorted by time: {counted(backward, 'row')} came after a later one")
        rows = np.flatnonzero(good)[np.argsort(ticks, kind="stable")]
    if not isinstance(rows, slice):
        labels = {role: _renumbered(column, rows) for role, column in labels.items()}
    contents = labels["content"]
    by_content = _content_sizes(source, contents, None if sizes is None else sizes[rows])
    times = read_only(stamps.seconds(rows))
    return Trace(times, contents, by_content, labels.get("user"), labels.get("station"), source.all_notes())


def _renumbered(labels: Labels, rows: Ints) -> Labels:
    codes, kept = pd.factorize(labels.codes[rows])
    return Labels(codes.astype(np.int64, copy=False), labels.ids[kept])


def _without_sizeless(
    source: Source, contents: Labels, sizes: Floats, good: Bools, line_of: Callable[[int], int]
) -> Bools:
    if sizes.all():
        return good
    has_size = np.zeros(len(contents.ids), dtype=np.bool_)
    has_size[contents.codes[good & (sizes > 0)]] = True
    sizeless = good & ~has_size[contents.codes]
    if sizeless.any():
        row = int(sizeless.argmax())
        problem = f'content "{contents.ids[contents.codes[row]][:60]}" has a size of 0 in all its rows'
        if source.options.on_bad_row != "skip":
            raise source.error(
                f"{problem}. Give such contents a size, as in {option('size', '1MB')}, or pass "
                f"{option('on_bad_row', 'skip')}.",
                line_of(row),
            )
        source.bad_row(line_of(row), problem, int(sizeless.sum()))
    return good & ~sizeless


def _content_sizes(source: Source, contents: Labels, by_row: Floats | None) -> Floats | None:
    """Each content's first size above 0, or else the size that the user gave."""
    given = None if source.options.size is None else parse_size(source.options.size)
    count, codes, notes = len(contents.ids), contents.codes, source.notes
    if by_row is None:
        if given is None:
            notes.append("the file gives no sizes")
            return None
        notes.append(f"the file gives no sizes: every content is {format_size(given)}, as given")
        source.facts["bytes"] = given * len(codes)
        return read_only(np.full(count, given))
    first = np.full(count, len(codes))
    stated = np.arange(len(codes)) if by_row.all() else np.flatnonzero(by_row)
    np.minimum.at(first, codes if len(stated) == len(codes) else codes[stated], stated)
    has_size = first < len(codes)
    sizes = np.full(count, given or 0.0)
    sizes[has_size] = by_row[first[has_size]]
    used = sizes[codes]
    source.facts["bytes"] = float(by_row.sum())
    if given is not None:
        sizeless = counted(count - int(has_size.sum()), "content")
        notes.append(
            f"the file's own sizes are kept; the size given, {format_size(given)}, goes to {sizeless}"
        )
    if empty := len(codes) - len(stated):
        notes.append(f"{counted(empty, 'row')} with no size or a size of 0 took their content's size")
    if changed := int(np.count_nonzero(used != by_row)) - empty:
        notes.append(f"{counted(changed, 'row')} gave another size than their content's first, which is kept")
    if changed or empty:
        notes.append(f"a replay asks for {used.sum():.0f} bytes, where the rows add up to {by_row.sum():.0f}")
    source.facts["resized"] = changed
    return read_only(sizes)
