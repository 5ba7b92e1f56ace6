"""The rules that the formats of sites share: positions and names."""

from __future__ import annotations

from collections import Counter
from unicodedata import normalize

import numpy as np
import pyarrow.compute as pc

from netcachesim.model.arrays import Floats
from netcachesim.model.geography import MOST_DEGREES
from netcachesim.model.sites import Sites
from netcachesim.readers.numerals import numbers
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.wording import counted, option

AXES = ("latitude", "longitude")


def sites_of(table: Table, names: list[str] | None) -> Sites:
    """The rows that have a position. `names` has one for each row of the table."""
    source = table.source
    latitudes, longitudes = (_degrees(table, axis) for axis in AXES)
    unplaced = table.holds("latitude", "") & table.holds("longitude", "") & table.good
    for axis, degrees in zip(AXES, (latitudes, longitudes), strict=True):
        most = MOST_DEGREES[axis]
        swapped = f" (for swapped columns, pass {option('columns', 'latitude=NAME,longitude=NAME')})"
        problem = f"is not from -{most} to {most}{swapped if axis == 'latitude' else ''}"
        table.reject(((np.abs(degrees) > most) | table.holds(axis, "")) & ~unplaced, axis, problem)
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
    return numbers(table, axis, "," if commas > points else ".", blank=0)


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
