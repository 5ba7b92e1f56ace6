"""Layouts without positions: a star and a tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar, Unpack

from netcachesim.errors import InputError, whole_number
from netcachesim.model.builders.options import NetworkOptions
from netcachesim.model.link import IDEAL, Link
from netcachesim.model.network import MACRO, Network
from netcachesim.units import Quantity

T = TypeVar("T")


def star(
    stations: int,
    *,
    users_each: int = 0,
    cache: Quantity = 0,
    backhaul: Link = IDEAL,
    radio: Link = IDEAL,
    **options: Unpack[NetworkOptions],
) -> Network:
    """Equal stations under the macro, named "station 1" and so on. `options` go to `Network`."""
    count = whole_number("stations", stations, 1)
    return tree([count], users_each=users_each, cache=cache, backhaul=backhaul, radio=radio, **options)


def tree(
    branching: Sequence[int],
    *,
    users_each: int = 0,
    cache: Quantity | list[Quantity] = 0,
    backhaul: Link | list[Link] = IDEAL,
    radio: Link = IDEAL,
    **options: Unpack[NetworkOptions],
) -> Network:
    """Tiers of stations, with `users_each` at every station of the last.

    `branching=[2, 3]` puts "station 1" and "station 2" under the macro, and "station 1.1" to "station 1.3"
    under the first. `cache` and `backhaul` serve all tiers, or are lists with one for each, from the top.
    """
    if isinstance(branching, str) or not isinstance(branching, Sequence) or not branching:
        raise InputError(f"branching is {branching!r}. Give the children in each tier, such as [2, 3].")
    caches: list[Quantity] = _by_tier("cache", cache, len(branching))
    backhauls = _by_tier("backhaul", backhaul, len(branching))
    network, parents = Network(**options), [MACRO]
    for tier, children in enumerate(branching):
        numbers = range(1, whole_number(f"branching[{tier}]", children, 1) + 1)
        above = {f"{parent}.{n}" if tier else f"station {n}": parent for parent in parents for n in numbers}
        for name, parent in above.items():
            network.add_station(name, caches[tier], parent, backhauls[tier], radio)
        parents = list(above)
    for leaf in parents:
        network.add_users(whole_number("users_each", users_each), leaf)
    return network


def _by_tier(what: str, value: T | list[T], tiers: int) -> list[T]:
    if not isinstance(value, list | tuple):
        return [value] * tiers
    if len(value) != tiers:
        raise InputError(f"{what} lists {len(value)} for {tiers} tiers. Give one for each, or one for all.")
    return list(value)
