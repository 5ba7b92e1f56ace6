"""The ratings layout of MovieLens and MovieTweetings: `user::content::rating::time`."""

from __future__ import annotations

from netcachesim.model.trace import Trace
from netcachesim.readers.formats import request_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import layout_of
from netcachesim.readers.source import Source


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    return Fit.SURE if layout and layout.delimiter == "::" and layout.width == 4 else Fit.NO


def _read(source: Source) -> Trace:
    source.notes.append("each rating counts as one request")
    return request_table.read_table(source, ("user", "content", None, "time"))


FORMAT = Format("ratings", "requests", _fit, _read, request_table.FORMAT.options)
