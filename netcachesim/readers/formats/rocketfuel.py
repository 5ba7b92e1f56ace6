"""Rocketfuel's maps: `node node latency`, in milliseconds one way."""

from __future__ import annotations

from pathlib import Path

from netcachesim.model.topology import Topology
from netcachesim.readers.dates import is_date
from netcachesim.readers.formats import edge_list
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.graphs import topology_of
from netcachesim.readers.layout import is_number, layout_of
from netcachesim.readers.source import Source


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    if layout.header or layout.width != 3 or source.options.columns:
        return Fit.NO
    rows = [row for row in layout.sample if len(row) > 2 and is_number(row[2]) and _are_words(row[:2])]
    if len(rows) * 2 <= len(layout.sample):
        return Fit.NO
    return Fit.SURE if {row[0] for row in rows} & {row[1] for row in rows} else Fit.POSSIBLE


def _are_words(fields: list[str]) -> bool:
    return not any(is_number(field) or is_date(field) for field in fields)


def _read(source: Source) -> Topology:
    listing = edge_list.listing_of(source)
    listing.usual_units = {"column 2": "ms"}
    # Rocketfuel gives routing weights in the very same layout.
    if "weights" in Path(source.name).name.lower() and not source.options.latency_unit:
        source.notes.append(
            "by the file's name, column 2 holds weights; if they are delays, pass latency_unit"
        )
        listing.chosen = {}
    return topology_of(source, listing)


FORMAT = Format("rocketfuel", "topology", _fit, _read, ("latency_unit", "decimal"))
