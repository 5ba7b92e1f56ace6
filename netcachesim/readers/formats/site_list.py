"""A place a row, in decimal degrees: any table with a latitude and a longitude."""

from __future__ import annotations

import numpy as np

from netcachesim.model.geography import MOST_DEGREES
from netcachesim.model.sites import Sites
from netcachesim.readers.columns import Roles, choose, named_roles
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import Layout, is_number, layout_of
from netcachesim.readers.names import key, understand
from netcachesim.readers.sites import AXES, sites_of
from netcachesim.readers.source import Source
from netcachesim.readers.wording import option, quoted

_ROLES = Roles(AXES, ("name",))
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


def _fit(source: Source) -> Fit:
    layout, given = layout_of(source), set(source.options.places())
    if layout.width < 2 or not given <= {*AXES, "name"}:
        return Fit.NO
    roles = named_roles(layout) | given
    if roles >= set(AXES):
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


def _read(source: Source) -> Sites:
    layout = layout_of(source)
    places = choose(source, layout, _ROLES, _usual(source, layout))
    for axis in AXES:
        unit = understand(layout.header[places[axis]]).unit if layout.header else None
        if unit and key(unit).startswith("rad"):
            raise source.error(f"gives the {axis} in {quoted(unit)}. Convert it to decimal degrees.")
    table = parse_table(source, layout, places)
    return sites_of(table, table.columns["name"].to_pylist() if "name" in places else None)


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


FORMAT = Format("site-list", "sites", _fit, _read, ("columns",))
