"""What the formats of topologies share."""

from __future__ import annotations

from netcachesim.errors import InputError
from netcachesim.model.topology import Topology
from netcachesim.model.topology.listing import Listing
from netcachesim.readers.options import Options
from netcachesim.readers.source import Source

OPTIONS = ("columns", "latency_unit", "rate_unit")
ID_KEYS = {"node": ("id",), "edge": ("source", "target")}


def take_ids(source: Source, tag: str, values: dict[str, str], line: int) -> tuple[str, ...]:
    """Take a node's id or an edge's two out of its values. Without them it is a bad row, and gives none."""
    ids = tuple(values.pop(name, "").strip() for name in ID_KEYS[tag])
    if all(ids):
        return ids
    source.bad_row(line, f'the {tag} has no "{ID_KEYS[tag][ids.index("")]}"')
    return ()


def add_value(values: dict[str, str], name: str, text: str) -> None:
    """An attribute that is given twice keeps both values, so that neither passes for its number."""
    earlier = values.get(name, text)
    values[name] = text if earlier == text else f"{earlier[:200]}; {text}"


def units_of(options: Options) -> dict[str, str | None]:
    """The units that the user gave, by role."""
    return {"delay": options.latency_unit, "rate": options.rate_unit}


def heed(listing: Listing, options: Options) -> Listing:
    """The listing, with the attributes and the units that the user gave."""
    listing.units = units_of(options)
    chosen = {}
    for role, place in options.places().items():
        if not isinstance(place, str | None):
            raise InputError(f"columns gives the {role} the position {place}. Give an attribute's name.")
        chosen[role] = place
    listing.chosen = chosen
    return listing


def topology_of(source: Source, listing: Listing) -> Topology:
    """The file's topology, with its errors and its notes in the file's name."""
    listing.notes, listing.bad, listing.error = source.notes, source.bad_row, source.error
    topology = Topology(listing)
    topology.notes = source.all_notes()
    return topology
