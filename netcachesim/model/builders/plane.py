"""Cells that have positions, and users who reach those within a radius."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError, instance_of, number, whole_number
from netcachesim.model import geography
from netcachesim.model.arrays import Floats
from netcachesim.model.builders.options import CellOptions, NetworkOptions
from netcachesim.model.cells import Cells
from netcachesim.model.geography import Point
from netcachesim.model.link import IDEAL, Link
from netcachesim.model.network import Network, as_points, station_name
from netcachesim.model.sites import Sites
from netcachesim.streams import stream
from netcachesim.units import Quantity, parse_distance, positive

Users = int | ArrayLike


def cells(
    positions: ArrayLike, radius: Quantity, users: Users = 0, *, seed: int = 0, **options: Unpack[CellOptions]
) -> Network:
    """Equal cells at these positions, named "station 1" and so on.

    Args:
        positions: An (x, y) in metres for each cell.
        radius: How far a cell reaches, such as "150 m". A user's home is the nearest cell in reach.
        users: How many to scatter evenly over the ground that the cells cover, or an (x, y) for each.
        seed: Decides where they are scattered.
        options: Each station's `cache`, `backhaul` and `radio`; `neighbours`, a link to join the cells that
            are `neighbours_within` a distance, by default those that overlap; and the arguments of `Network`.
    """
    points = as_points("positions", positions)
    if not len(points):
        raise InputError("positions is empty. Give an (x, y) for each cell.")
    names = [f"station {n}" for n in range(1, len(points) + 1)]
    return _build(names, points, None, radius, users, seed, **options)


def grid(
    rows: int,
    columns: int,
    spacing: Quantity,
    radius: Quantity,
    users: Users = 0,
    *,
    seed: int = 0,
    **options: Unpack[CellOptions],
) -> Network:
    """Cells on a square grid, row by row from (0, 0). The other arguments are those of `cells`."""
    y, x = np.indices((whole_number("rows", rows, 1), whole_number("columns", columns, 1)))
    points = np.column_stack([x.ravel(), y.ravel()]) * positive(parse_distance, spacing, "spacing")
    return cells(points, radius, users, seed=seed, **options)


def hexagonal(
    rings: int,
    spacing: Quantity,
    radius: Quantity,
    users: Users = 0,
    *,
    seed: int = 0,
    **options: Unpack[CellOptions],
) -> Network:
    """A cell at (0, 0) and so many rings around it: 7 cells with one ring, and 19 with two.

    `spacing` lies between neighbours. The other arguments are those of `cells`.
    """
    corners = np.exp(1j * np.pi / 3 * np.arange(8))
    centres = np.array(
        [0]
        + [
            ring * corners[side] + step * corners[side + 2]
            for ring in range(1, whole_number("rings", rings) + 1)
            for side in range(6)
            for step in range(ring)
        ]
    ) * positive(parse_distance, spacing, "spacing")
    return cells(np.column_stack([centres.real, centres.imag]), radius, users, seed=seed, **options)


def poisson(
    cells_per_km2: float,
    side: Quantity,
    radius: Quantity,
    users: Users = 0,
    *,
    seed: int = 0,
    **options: Unpack[CellOptions],
) -> Network:
    """A Poisson process of cells on a square from (0, 0), so that even their number depends on `seed`.

    Users are scattered over the whole square, and the macro serves those whom no cell reaches. The other
    arguments are those of `cells`.
    """
    length, seed = positive(parse_distance, side, "side"), whole_number("seed", seed)
    mean = number("cells_per_km2", cells_per_km2) * length**2 / 1e6
    if mean > 1e6:
        raise InputError(
            f"the square would hold about {mean:.3g} cells. Give a lower density or a shorter side."
        )
    rng = stream(seed, "cells")
    points = rng.random((rng.poisson(mean), 2)) * length
    if np.isscalar(users):
        users = stream(seed, "users").random((whole_number("users", users), 2)) * length
    names = [f"station {n}" for n in range(1, len(points) + 1)]
    return _build(names, points, None, radius, users, seed, **options)


def from_sites(
    sites: Sites, radius: Quantity, users: int | Sites = 0, *, seed: int = 0, **options: Unpack[CellOptions]
) -> Network:
    """A cell at each distinct position of these sites, named after the first site there.

    `users` is a count, or the users' own places from `read_sites`. The other arguments are those of `cells`.
    """
    instance_of("sites", sites, Sites, 'read_sites("masts.csv")')
    rows = np.sort(
        np.unique(np.column_stack([sites.latitudes, sites.longitudes]), axis=0, return_index=True)[1]
    )
    places = geography.directions(sites.latitudes[rows], sites.longitudes[rows])
    centre = geography.centre_of(places)
    crowd: Users
    if isinstance(users, Sites):
        crowd = geography.to_map(geography.directions(users.latitudes, users.longitudes), centre)
    elif np.isscalar(users):
        crowd = whole_number("users", users)
    else:
        raise InputError(f"users is a {type(users).__name__}. Give a count, or Sites(latitudes, longitudes).")
    names = [station_name(sites.names[row]) for row in rows]
    network = _build(names, geography.to_map(places, centre), centre, radius, crowd, seed, **options)
    if shared := len(sites) - len(rows):
        network.notes += (f"sites that share the position, and so the station, of an earlier one: {shared}",)
    return network


def _build(
    names: list[str],
    points: Floats,
    centre: Point | None,
    radius: Quantity,
    users: Users,
    seed: int,
    *,
    cache: Quantity = 0,
    backhaul: Link = IDEAL,
    radio: Link = IDEAL,
    neighbours: Link | None = None,
    neighbours_within: Quantity | None = None,
    **options: Unpack[NetworkOptions],
) -> Network:
    network, metres = Network(**options), positive(parse_distance, radius, "radius")
    network.centre = centre
    for name, point in zip(names, points.tolist(), strict=True):
        network.add_station(name, cache, backhaul=backhaul, radio=radio, position=point)
    if neighbours is not None:
        # Cells that only touch do not overlap.
        within = 2 * metres * (1 - 1e-8)
        if neighbours_within is not None:
            within = parse_distance(neighbours_within, "neighbours_within")
        for a, b in Cells(points, within, centre).pairs():
            network.connect(names[a], names[b], neighbours)
    elif neighbours_within is not None:
        raise InputError("neighbours_within is given without a link. Add one: neighbours=Link(...).")
    if np.isscalar(users):
        rng = stream(whole_number("seed", seed), "users")
        users = Cells(points, metres, centre).scatter(whole_number("users", users), rng)
    network.place_users(users, metres)
    if beyond := network.users.count(()):
        network.notes += (f"users whom no cell reaches, and whom the macro serves: {beyond}",)
    return network
