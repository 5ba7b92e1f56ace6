"""libCacheSim's oracleGeneral: binary records of time, id, size and the number of the next request."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netcachesim.model.arrays import Bools
from netcachesim.model.column import Spool
from netcachesim.model.trace import Trace
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.ids import Numbering
from netcachesim.readers.requests import Rows, build_trace
from netcachesim.readers.source import Source

RECORDS_AT_ONCE = 1 << 15
_RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
# More requests than any trace has, and less than eight bytes of text can spell.
_MOST_REQUESTS = 2**35
_PACKED_RECORD_BYTES = 4


def _records(data: bytes) -> NDArray[Any]:
    return np.frombuffer(data, _RECORD, count=len(data) // _RECORD.itemsize)


def _are_sound(records: NDArray[Any]) -> Bools:
    """The format has no signature, but only a few of the values of its last field make sense."""
    # Never is -1 or the largest int64, which adding 1 turns into 0 and 2^63.
    after = (records["next"] + 1).view(np.uint64)
    return np.asarray((after <= _MOST_REQUESTS) | (after == 2**63))


def _fit(source: Source) -> Fit:
    first = _records(source.start)[:100]
    return Fit.SURE if first["size"].any() and _are_sound(first).mean() > 0.75 else Fit.NO


def _read(source: Source) -> Trace:
    expected = source.file.size / (_PACKED_RECORD_BYTES if source.file.layers else _RECORD.itemsize)
    times, contents, sizes, done = Spool(), Numbering(source, "content", expected), Spool(), 0
    source.row_word = "record"
    for piece in source.pieces(RECORDS_AT_ONCE * _RECORD.itemsize):
        records = _records(piece)
        good = _are_sound(records)
        if not good.all():
            row = int(good.argmin())
            problem = f"the next request is number {records['next'][row]}, so the record is damaged"
            source.bad_row(done + row + 1, problem, int((~good).sum()))
            records = records[good]
        done += len(good)
        if spare := len(piece) % _RECORD.itemsize:
            source.bad_row(done + 1, f"the file is cut short, {spare} bytes into a record of 24")
        row_sizes = records["size"].copy()
        times.append(records["time"])
        sizes.append(row_sizes)
        contents.add_sized(records["id"].copy(), row_sizes)
    source.notes.append("time is in seconds and size in bytes, as the format has them")
    labels, steady = contents.finish()
    return build_trace(source, Rows(times.column(), 1, {"content": labels}, sizes.column(), steady))


FORMAT = Format("oracleGeneral", "requests", _fit, _read, ("size",))
