"""OpenCelliD's exports: a cell a row."""

from __future__ import annotations

import pyarrow.compute as pc

from netcachesim.model.sites import Sites
from netcachesim.readers.columns import Roles, choose
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import layout_of
from netcachesim.readers.names import key, understand
from netcachesim.readers.sites import AXES, sites_of
from netcachesim.readers.source import Source

_HEADER = ("radio", "mcc", "net", "area", "cell", "unit", "lon", "lat")
_RADIOS = ("GSM", "UMTS", "LTE", "NR", "CDMA", "NBIOT")


def _fit(source: Source) -> Fit:
    """Its exports of single countries have no header."""
    layout = layout_of(source)
    if source.options.columns or layout.width < len(_HEADER):
        return Fit.NO
    if layout.header:
        return Fit.SURE if set(map(key, layout.header)) >= set(_HEADER) else Fit.NO
    return Fit.SURE if sum(row[0] in _RADIOS for row in layout.sample) * 2 > len(layout.sample) else Fit.NO


def _read(source: Source) -> Sites:
    layout = layout_of(source)
    keys, parts = tuple(map(key, layout.header)) or _HEADER, _HEADER[:5]
    places = choose(source, layout, Roles(AXES), [understand(name).role for name in _HEADER])
    table = parse_table(source, layout, places | {part: keys.index(part) for part in parts})
    source.notes.append("a row is a cell, not a mast, and is named by its radio, mcc, net, area and cell")
    columns = (pc.utf8_trim_whitespace(table.columns[part]) for part in parts)
    return sites_of(table, pc.binary_join_element_wise(*columns, "-").to_pylist())


FORMAT = Format("opencellid", "sites", _fit, _read)
