"""The ratings of MovieLens and MovieTweetings: user, content, rating and Unix time."""

from __future__ import annotations

import re

from netcachesim.model.trace import Trace
from netcachesim.readers.formats import request_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import layout_of
from netcachesim.readers.names import key, understand
from netcachesim.readers.source import Source

_ROLES = ("user", "content", None, "time")
_ROW = re.compile(
    r"\d\S* \d\S* (?:\d|10)(?:[.,][05]0*)? (?:(?:\d\D?){9,10}(?:[.,]0+)?|\d[.,]\d+[eE]\+0?[89])"
)


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if layout.width != 4:
        return Fit.NO
    if layout.header:
        named = tuple(understand(name).role for name in layout.header)
        return Fit.SURE if named == _ROLES and key(layout.header[2]) == "rating" else Fit.NO
    fitting = sum(bool(_ROW.fullmatch(" ".join(row[:4]))) for row in layout.sample)
    return Fit.SURE if layout.delimiter == "::" or fitting * 2 > len(layout.sample) else Fit.NO


def _read(source: Source) -> Trace:
    source.notes.append("each rating counts as one request")
    return request_table.read_table(source, _ROLES)


FORMAT = Format("ratings", "requests", _fit, _read, request_table.FORMAT.options)
