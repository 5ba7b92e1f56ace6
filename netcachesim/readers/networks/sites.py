"""A place a row, in decimal degrees: any table with a latitude and a longitude, and OpenCelliD's."""

from __future__ import annotations

from collections import Counter
from unicodedata import normalize

import numpy as np
import pyarrow.compute as pc

from netcachesim.model.arrays import Floats
from netcachesim.model.geography import MOST_DEGREES
from netcachesim.model.sites import Sites
from netcachesim.readers.columns import Roles, choose, named_roles
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import Layout, is_number, layout_of
from netcachesim.readers.names import key, understand
from netcachesim.readers.numerals import numbers
from netcachesim.readers.options import option
from netcachesim.readers.source import Source, counted, quoted
from netcachesim.readers.table import Table

_AXES = ("latitude", "longitude")
_ROLES = Roles(_AXES, ("name",))
_NAME_COLUMNS = (
    "siteid",
    "site",
    "stationid",
    "station",
    "id",
    "sitename",
    "name",
    "label",
    "cellid",
    "cell",
)
_OPENCELLID = ("radio", "mcc", "net", "area", "cell", "unit", "lon", "lat")
_RADIOS = ("GSM", "UMTS", "LTE", "NR", "CDMA", "NBIOT")
BLANK = 1e29
"""Stands for an empty field among numbers."""


def _fit_opencellid(source: Source) -> Fit:
    """Its exports of single countries have no header."""
    layout = layout_of(source)
    if not layout or source.options.columns or layout.width < len(_OPENCELLID):
        return Fit.NO
    if layout.header:
        return Fit.SURE if set(map(key, layout.header)) >= set(_OPENCELLID) else Fit.NO
    return Fit.SURE if sum(row[0] in _RADIOS for row in layout.sample) * 2 > len(layout.sample) else Fit.NO


def _fit_table(source: Source) -> Fit:
    layout, given = layout_of(source), set(source.options.places())
    if not layout or layout.width < 2 or not given <= {*_AXES, "name"}:
        return Fit.NO
    roles = named_roles(layout) | given
    if roles >= set(_AXES):
        # A drive test has a position in each row too.
        is_timed = "time" in roles and roles & {"rate", "latency", "content"}
        return Fit.POSSIBLE if is_timed and not given else Fit.SURE
    return Fit.SURE if not layout.header and layout.width == 2 and _are_places(layout) else Fit.POSSIBLE


def _are_places(layout: Layout) -> bool:
    """Whether two bare columns are fractions of degrees, of which the first does not rise like a time."""
    pairs = np.array([[_angle(field) for field in row[:2]] for row in layout.sample if len(row) > 1])
    if len(pairs) < 2 or not (np.abs(pairs) <= MOST_DEGREES["longitude"]).all():
        return False
    return bool((pairs % 1 != 0).mean() > 0.9 and (np.diff(pairs[:, 0]) < 0).mean() > 0.3)


def _read_opencellid(source: Source) -> Sites:
    layout = layout_of(source)
    assert layout
    keys, parts = tuple(map(key, layout.header)) or _OPENCELLID, _OPENCELLID[:5]
    places = choose(source, layout, Roles(_AXES), [understand(name).role for name in _OPENCELLID])
    table = Table(source, layout, places | {part: keys.index(part) for part in parts})
    source.notes.append("a row is a cell, not a mast, and is named by its radio, mcc, net, area and cell")
    columns = (pc.utf8_trim_whitespace(table.columns[part]) for part in parts)
    return _sites(table, pc.binary_join_element_wise(*columns, "-").to_pylist())


def _read_table(source: Source) -> Sites:
    layout = layout_of(source)
    assert layout
    places = choose(source, layout, _ROLES, _usual(source, layout))
    for axis in _AXES:
        unit = understand(layout.header[places[axis]]).unit if layout.header else None
        if unit and key(unit).startswith("rad"):
            raise source.error(f"gives the {axis} in {quoted(unit)}. Convert it to decimal degrees.")
    table = Table(source, layout, places)
    return _sites(table, table.columns["name"].to_pylist() if "name" in places else None)


def _usual(source: Source, layout: Layout) -> list[str | None]:
    """The roles that `choose` cannot find by name: the sites' names, and the axes of two bare columns."""
    if layout.header:
        keys = list(map(key, layout.header))
        name = next((name for name in _NAME_COLUMNS if name in keys), None)
        return [] if name is None else [*[None] * keys.index(name), "name"]
    rows = [row for row in layout.sample if len(row) >= layout.width]
    numeric = [
        at for at in range(min(layout.width, 4)) if sum(is_number(r[at]) for r in rows) * 2 > len(rows)
    ]
    if source.options.columns or len(numeric) != 2 or layout.width > 3:
        return []
    wide = [at for at in numeric if sum(abs(_angle(row[at])) > 90 for row in rows) * 2 > len(rows)]
    if len(wide) != 1:
        a, b = numeric
        raise source.error(
            "has no header, and either column could be the latitude. Say which, as in "
            f"{option('columns', f'latitude={a},longitude={b}')}."
        )
    source.notes.append(f"column {wide[0]} is the longitude, since it goes beyond 90 degrees")
    return [
        "longitude" if at in wide else "latitude" if at in numeric else "name" for at in range(layout.width)
    ]


def _angle(field: str) -> float:
    try:
        return float(field.replace(",", "."))
    except ValueError:
        return np.nan


def _sites(table: Table, names: list[str] | None) -> Sites:
    source = table.source
    latitudes, longitudes = (_degrees(table, axis) for axis in _AXES)
    unplaced = (latitudes == BLANK) & (longitudes == BLANK) & table.good
    for axis, degrees in zip(_AXES, (latitudes, longitudes), strict=True):
        most = MOST_DEGREES[axis]
        swapped = f" (for swapped columns, pass {option('columns', 'latitude=NAME,longitude=NAME')})"
        problem = f"is not from -{most} to {most}{swapped if axis == 'latitude' else ''}"
        table.reject((np.abs(degrees) > most) & ~unplaced, axis, problem)
    if unplaced.any():
        first = table.line(int(unplaced.argmax()))
        source.notes.append(
            f"set aside {counted(int(unplaced.sum()), 'row')} with no position, from line {first}"
        )
    rows = np.flatnonzero(table.good & ~unplaced)
    if not len(rows):
        raise source.error("has no row with a position. Check the export that made it.")
    if zeros := int(((latitudes[rows] == 0) & (longitudes[rows] == 0)).sum()):
        source.notes.append(
            f"kept {counted(zeros, 'site')} at 0, 0, which often stands for an unknown position"
        )
    kept = None if names is None else _distinct(source, [names[row] for row in rows])
    return Sites(latitudes[rows], longitudes[rows], kept, source.all_notes())


def _degrees(table: Table, axis: str) -> Floats:
    """No angle has a thousands mark, so the commoner mark is the decimal one."""
    column = table.columns[axis]
    points, commas = (pc.sum(pc.match_substring(column, mark)).as_py() for mark in ".,")
    return numbers(table, axis, "," if commas > points else ".", BLANK)


def _distinct(source: Source, names: list[str]) -> list[str]:
    """The names, with a number for each that is empty or that an earlier site has."""
    names = [normalize("NFC", " ".join(name.split())) or f"site {n}" for n, name in enumerate(names, 1)]
    seen, taken, distinct = Counter[str](), set(names), []
    for name in names:
        seen[name] += 1
        new = name
        while seen[name] > 1 and new in taken:
            new += f" ({seen[name]})"
        taken.add(new)
        distinct.append(new)
    if repeats := len(names) - len(seen):
        source.notes.append(f"{counted(repeats, 'site')} had the name of an earlier one, and got a number")
    return distinct


FORMATS = (
    Format("opencellid", "sites", _fit_opencellid, _read_opencellid),
    Format("site-list", "sites", _fit_table, _read_table, ("columns",)),
)
