"""An edge a row: a source, a target, and perhaps attributes."""

from __future__ import annotations

from collections import Counter
from unicodedata import normalize

import numpy as np

from netcachesim.model.topology import Topology
from netcachesim.model.topology.attributes import role_of
from netcachesim.model.topology.listing import Entry, Listing
from netcachesim.model.topology.nodes import listed
from netcachesim.readers.columns import Roles, choose, named_roles
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.graphs import OPTIONS, topology_of, units_of
from netcachesim.readers.ids import read_ids
from netcachesim.readers.layout import Layout, is_number, layout_of
from netcachesim.readers.names import key
from netcachesim.readers.numerals import decimal_mark, numbers
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.units import has_unit

_ENDS = ("source", "target")
_VALUES = ("delay", "rate", "length")


def _fit(source: Source) -> Fit:
    layout, given = layout_of(source), set(source.options.places())
    if not layout.width or not given <= {*_ENDS, *_VALUES}:
        return Fit.NO
    roles = named_roles(layout) | given
    if roles >= set(_ENDS):
        return Fit.POSSIBLE if roles & {"time", "content"} and not given else Fit.SURE
    # Either both ends are numbers or neither is.
    alike = [row for row in layout.sample if len(row) > 1 and is_number(row[0]) == is_number(row[1])]
    is_bare = not layout.header and layout.width in (2, 3) and len(alike) * 2 > len(layout.sample)
    return Fit.POSSIBLE if is_bare else Fit.NO


def _read(source: Source) -> Topology:
    return topology_of(source, listing_of(source))


def listing_of(source: Source) -> Listing:
    """A table's edges, and the nodes that they name."""
    layout, given = layout_of(source), source.options.places()
    usual = () if layout.header else (*_ENDS, "delay")[: layout.width]
    places = choose(source, layout, Roles(_ENDS, _VALUES), usual)
    headings = _headings(layout)
    placed = [role for role in _VALUES if role in given or (role in places and not layout.header)]
    chosen = {role: headings[places[role]] if role in places else None for role in placed}
    ends = {end: places[end] for end in _ENDS}
    values = {
        heading: at
        for at, heading in enumerate(headings)
        if at not in ends.values() and (heading in chosen.values() or role_of(heading))
    }
    # The topology says for itself which of the other columns it uses.
    source.notes[:] = [note for note in source.notes if not note.startswith("not used")]
    if unused := [name for at, name in enumerate(headings) if name not in values and at not in ends.values()]:
        source.notes.append(f"not used: {listed(unused)}")

    table = parse_table(source, layout, ends | values)
    sources, targets = (ids.ids.take(ids.codes).tolist() for ids in (read_ids(table, end) for end in _ENDS))
    left_out = [role for role, heading in chosen.items() if heading is None]
    cells = _cells(table, [heading for heading in values if role_of(heading) not in left_out])
    listing = Listing(chosen=chosen, units=units_of(source.options))
    for row in np.flatnonzero(table.good).tolist():
        attributes = {heading: column[row] for heading, column in cells.items()}
        listing.edges.append(Entry((sources[row], targets[row]), attributes, table.line(row), directed=True))
    nodes = {node: edge.line for edge in listing.edges for node in edge.ids}
    listing.nodes = [Entry((node,), {}, line) for node, line in nodes.items()]
    # Nothing lists the nodes, so a slip in a name makes a new one.
    spellings = Counter(map(_spelling, nodes))
    if alike := [node for node in nodes if spellings[_spelling(node)] > 1]:
        source.notes.append(f"kept apart, though their names are nearly the same: {listed(alike)}")
    return listing


def _spelling(node: str) -> str:
    return normalize("NFKC", node).casefold().rstrip(".")


def _cells(table: Table, headings: list[str]) -> dict[str, list[object]]:
    """Each column as numbers, unless its values have units of their own."""
    cells = {heading: table.columns[heading].to_pylist() for heading in headings}
    bare = [heading for heading, column in cells.items() if _is_bare(column[:100])]
    decimal = decimal_mark(table, bare)
    for heading in bare:
        values = numbers(table, heading, decimal, blank=0)
        cells[heading] = np.where(table.holds(heading, ""), np.nan, values).tolist()
    return cells


def _is_bare(cells: list[str]) -> bool:
    return sum(map(has_unit, cells)) <= sum(is_number(cell.strip()) for cell in cells)


def _headings(layout: Layout) -> list[str]:
    """A name for each column. A space keeps the second of a name apart, so neither is chosen in silence."""
    headings: dict[str, None] = {}
    for at, name in enumerate(layout.header or ("",) * layout.width):
        heading = name if key(name) and f"{name} " not in headings else f"column {at}"
        while heading in headings:
            heading += " "
        headings[heading] = None
    return list(headings)


FORMAT = Format("edge-list", "topology", _fit, _read, (*OPTIONS, "decimal"))
