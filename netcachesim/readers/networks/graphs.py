"""What the formats of topologies share."""

from __future__ import annotations

from netcachesim.errors import InputError
from netcachesim.model.topology import Topology
from netcachesim.model.topology.listing import Listing
from netcachesim.readers.options import Options
from netcachesim.readers.source import DEEPEST, Source

OPTIONS = ("columns", "latency_unit", "rate_unit")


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


def too_deep(source: Source, line: int) -> InputError:
    """The error for nesting beyond the limit."""
    return source.error(f"the nesting is over {DEEPEST} deep. Check that this is the right file.", line)
