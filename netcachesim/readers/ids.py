"""Ids, which are text, and their numbers in order of first appearance."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any
from unicodedata import normalize

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netcachesim.model.arrays import Bools, Floats
from netcachesim.model.column import Column, Spool, as_column, spooled
from netcachesim.model.labels import Labels
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.wording import counted

if TYPE_CHECKING:
    from netcachesim.readers.id_table import IdTable

# Nothing, control characters, a spreadsheet's error, or a long number that a spreadsheet has rounded.
_NO_ID = r"^$|[\x00-\x08\x0e-\x1f]|^#(N/A|REF!|VALUE!|NAME\?|DIV/0!)$|^\d[.,]\d{1,5}E\+[1-9]\d$"
# Below this, a dict has finished before Numba has started.
ROWS_WORTH_COMPILING = 1_000_000


def read_ids(table: Table, role: str) -> Labels:
    """A table's column of ids."""
    encoded = pc.dictionary_encode(_as_integers(table.columns[role]))
    ids = encoded.chunks[-1].dictionary.cast(pa.string())
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
    labels = _tidy_labels(table.source, role, codes, ids)
    if (damaged := are_damaged(pa.array(labels.ids))).any():
        table.reject(damaged[labels.codes], role, "is damaged")
    return labels


def are_damaged(ids: pa.Array) -> Bools:
    """Which of these can be no id."""
    damaged = pc.match_substring_regex(pc.utf8_trim_whitespace(ids), _NO_ID).fill_null(True)
    return np.asarray(damaged, dtype=np.bool_)


class Numbering:
    """Numbers the ids of one role as they come, a chunk at a time. They are all text, or all integers."""

    def __init__(self, source: Source, role: str, expected_rows: float) -> None:
        self._source, self._role, self._is_long = source, role, expected_rows >= ROWS_WORTH_COMPILING
        self._codes, self._type = Spool(), pa.string()
        self._seen: dict[Any, int] = {}
        self._table: IdTable | None = None

    def add(self, ids: pa.Array) -> None:
        """The ids of the next rows."""
        self._type = ids.type
        if self._is_long and pa.types.is_integer(ids.type):
            self._look_up(ids.to_numpy().astype(np.uint64), np.zeros(len(ids), np.uint32))
            return
        encoded, seen = ids.dictionary_encode(), self._seen
        codes = [seen.setdefault(name, len(seen)) for name in encoded.dictionary.to_pylist()]
        self._codes.append(np.array(codes, np.int32)[encoded.indices.to_numpy()])

    def add_sized(self, ids: NDArray[np.uint64], sizes: NDArray[np.uint32]) -> None:
        """The ids of the next rows, with their sizes."""
        if self._is_long:
            self._type = pa.uint64()
            self._look_up(ids, sizes)
        else:
            self.add(pa.array(ids))

    def finish(self) -> tuple[Labels, Floats | None]:
        """All the rows; and each id's size, where that was seen never to change."""
        codes, table = self._codes.column(), self._table
        if not pa.types.is_integer(self._type):
            return _tidy_labels(self._source, self._role, codes, pa.array(list(self._seen), self._type)), None
        if table is None:
            ids, sizes = pa.array(list(self._seen), self._type), None
        else:
            words, firsts = table.firsts()
            ids = pa.array(words.astype(self._type.to_pandas_dtype(), copy=False))
            sizes = firsts.astype(np.float64) if firsts.all() and not table.changes else None
        return Labels(codes, _index(ids.cast(pa.large_string()))), sizes

    def _look_up(self, ids: NDArray[np.uint64], sizes: NDArray[np.uint32]) -> None:
        from netcachesim.readers.id_table import IdTable

        self._table = self._table or IdTable()
        self._codes.append(self._table.codes(ids, sizes))


def _as_integers(ids: pa.ChunkedArray) -> pa.ChunkedArray:
    """The ids as integers, which are faster to tell apart, if each is an integer's own spelling."""
    try:
        integers = pa.chunked_array([chunk.cast(pa.uint64()) for chunk in ids.chunks], pa.uint64())
    except pa.ArrowInvalid:
        return ids
    for chunk in filter(len, ids.chunks):
        _, offsets, characters = chunk.buffers()
        edges = np.frombuffer(offsets, np.int32)[chunk.offset :][: len(chunk) + 1]
        # Arrow also takes "010" and "0x8". Signs and spaces come before "0" too.
        is_odd = np.frombuffer(characters, np.uint8).take(edges[:-1]) <= ord("0")
        if (np.diff(edges)[is_odd] > 1).any():
            return ids
    return integers


def _tidy_labels(source: Source, role: str, codes: Column | NDArray[Any], ids: pa.Array) -> Labels:
    """The ids without the spaces around them, and with accents in one form."""
    tidy = pc.utf8_trim_whitespace(ids)
    if pc.all(pc.string_is_ascii(tidy)).as_py() is False:
        tidy = pa.array([normalize("NFC", text).replace("\xa0", " ") for text in tidy.to_pylist()], ids.type)
    if not tidy.equals(ids) and (twins := len(ids) - len((merged := tidy.dictionary_encode()).dictionary)):
        source.notes.append(
            f"{counted(twins, f'{role} id')} differed from another only in its spaces or in how an "
            "accent is stored, and became the same"
        )
        tidy, codes = (
            merged.dictionary,
            spooled(map(merged.indices.to_numpy().take, as_column(codes).chunks())),
        )
    return Labels(codes, _index(tidy))


def _index(ids: pa.Array) -> pd.Index:
    index: pd.Index = pd.Index(ids.to_pandas())
    return index
