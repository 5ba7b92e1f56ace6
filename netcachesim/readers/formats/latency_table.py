"""Round trips as delimited text, with or without times."""

from __future__ import annotations

import numpy as np

from netcachesim.model.series import Latency
from netcachesim.readers.columns import Roles, choose, is_of_places, named_roles
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import Layout, has_two_bare_measures, is_number, layout_of
from netcachesim.readers.names import key
from netcachesim.readers.numerals import decimal_mark
from netcachesim.readers.round_trips import latency_of
from netcachesim.readers.source import Source
from netcachesim.readers.times import with_date
from netcachesim.readers.wording import option

_ROLES = Roles(("latency",), ("time",))
# The series in Shao's collection of RIPE Atlas measurements; "cp" marks change points.
_RIPE_ATLAS = {"epoch", "rtt"}


def _fit(source: Source) -> Fit:
    layout, given = layout_of(source), source.options.places()
    if not layout.width or given.keys() & {"content", "rate"}:
        return Fit.NO
    is_named = "latency" in given or "latency" in named_roles(layout) or source.options.latency_unit
    if (is_named or has_two_bare_measures(layout)) and not is_of_places(source, layout):
        return Fit.SURE
    return Fit.POSSIBLE if layout.width > 1 or any(is_number(row[0]) for row in layout.sample) else Fit.NO


def _read(source: Source) -> Latency:
    layout = layout_of(source)
    usual = () if layout.header else {1: ("latency",), 2: ("time", "latency")}.get(layout.width, ())
    if usual and not source.options.columns:
        _check_commas(source, layout)
    places = choose(source, layout, _ROLES, usual)
    if source.options.interval is not None:
        places.pop("time", None)
    table = parse_table(source, layout, with_date(layout, places))
    source.notes.append(
        "each value is taken as a round trip; an empty one, 0 or less, or a word for it is a loss"
    )
    names = set(map(key, layout.header))
    is_ripe_atlas = names == _RIPE_ATLAS or names >= {*_RIPE_ATLAS, "cp"}
    return latency_of(table, decimal_mark(table, ["latency"]), "ms" if is_ripe_atlas else None)


def _check_commas(source: Source, layout: Layout) -> None:
    """Lines such as "12,5" are two columns only if the first rises like a time."""
    if layout.delimiter == "," and all(cell.isdecimal() for row in layout.sample for cell in row[:2]):
        times = np.array([row[0][:300] for row in layout.sample], dtype=np.float64)
        if (np.diff(times) <= 0).any():
            raise source.error(
                "could be one column with decimal commas, or two columns. Pass "
                f"{option('decimal', ',')}, or {option('columns', 'time=0,latency=1')}."
            )


FORMAT = Format(
    "delimited",
    "latency",
    _fit,
    _read,
    ("columns", "time_unit", "latency_unit", "interval", "date_order", "decimal"),
)
