"""libCacheSim's oracleGeneral: binary records of time, id, size and the number of the next request."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from netcachesim.model.arrays import Bools
from netcachesim.model.trace import Labels, Trace
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.requests import build_trace
from netcachesim.readers.source import Source
from netcachesim.readers.times import Stamps

_RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
# More requests than any trace has, and less than eight bytes of text can spell.
_MOST_REQUESTS = 2**35


def _records(source: Source) -> NDArray[Any]:
    return np.frombuffer(source.data, _RECORD, count=len(source.data) // _RECORD.itemsize)


def _are_sound(records: NDArray[Any]) -> Bools:
    """The format has no signature, but only a few of the values of its last field make sense."""
    following = records["next"]
    is_never = (following == -1) | (following == np.iinfo(np.int64).max)
    return np.asarray(is_never | ((following >= 0) & (following < _MOST_REQUESTS)))


def _fit(source: Source) -> Fit:
    first = np.frombuffer(source.start, _RECORD, count=min(100, len(source.start) // _RECORD.itemsize))
    return Fit.SURE if first["size"].any() and _are_sound(first).mean() > 0.75 else Fit.NO


def _read(source: Source) -> Trace:
    records = _records(source)
    good = _are_sound(records)
    if not good.all():
        row = int(good.argmin())
        problem = f"the next request is number {records['next'][row]}, so the record is damaged"
        source.bad_row(row + 1, problem, int((~good).sum()))
    if spare := len(source.data) % _RECORD.itemsize:
        source.bad_row(len(records) + 1, f"the file is cut short, {spare} bytes into a record of 24")
    source.notes.append("time is in seconds and size in bytes, as the format has them")
    codes, ids = pd.factorize(records["id"])
    contents = Labels(codes.astype(np.int64, copy=False), pd.Index(pa.array(ids).cast("string").to_pandas()))
    stamps, sizes = Stamps(records["time"].astype(np.int64)), records["size"].astype(np.float64)
    return build_trace(source, stamps, {"content": contents}, sizes, good, lambda row: row + 1)


FORMAT = Format("oracleGeneral", "requests", _fit, _read, ("size",))
