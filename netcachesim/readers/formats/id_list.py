"""One id a line, with no times."""

from __future__ import annotations

import re

from netcachesim.model.trace import Trace
from netcachesim.readers.columns import named_roles, place_of
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats import request_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import is_number, layout_of
from netcachesim.readers.source import Source
from netcachesim.readers.wording import quoted

_TELLING_ROWS = 5
_FRACTION = re.compile(r"[-+]?\d*[.,]\d+")


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if layout.width != 1:
        return Fit.NO
    if "content" in source.options.places() or "content" in named_roles(layout):
        return Fit.SURE
    # Any text has lines. Prose and measurements must not pass for ids.
    odd = sum(len(row[0].split()) > 1 or bool(_FRACTION.fullmatch(row[0])) for row in layout.sample)
    return Fit.POSSIBLE if not layout.header and odd * 2 < len(layout.sample) else Fit.NO


def _read(source: Source) -> Trace:
    layout = layout_of(source)
    places = source.options.places()
    if others := [role for role, place in places.items() if place is not None and role != "content"]:
        raise source.error(f"has one column, so columns cannot place the {others[0]}. Leave it out.")
    place_of(source, layout, "content")  # Refuses a column that is not there.
    table = parse_table(source, layout, {"content": 0})
    source.notes.append(f"each line{f' below {quoted(layout.header[0])}' if layout.header else ''} is an id")
    if layout.titles:
        source.notes.append(f"passed over what is above the ids, from {quoted(layout.titles[0])}")
    ids = [row[0] for row in layout.sample]
    if not layout.header and len(ids) > _TELLING_ROWS and _stands_out(ids[0], ids[1:]):
        source.bad_row(
            table.line(0), f"{quoted(ids[0])} looks like a header or a title, not like the ids below"
        )
        table.good[0] = False
    return request_table.trace_of(table)


def _stands_out(first: str, others: list[str]) -> bool:
    is_word = not is_number(first) and all(map(is_number, others))
    return is_word or (" " in first and not any(" " in other for other in others))


FORMAT = Format("ids", "requests", _fit, _read, ("size", "columns", "time_unit"))
