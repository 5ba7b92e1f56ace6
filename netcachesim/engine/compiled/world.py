"""Lays a run's network out as the kernel's records."""

from __future__ import annotations

from typing import Any, TypeVar, cast

import numpy as np

from netcachesim.engine import routes
from netcachesim.engine.compiled.build import kernel_entrance, rule_entrance
from netcachesim.engine.compiled.kernel import state
from netcachesim.engine.compiled.kernel.heap import Heap
from netcachesim.engine.compiled.kernel.memory import Memory, Pool, Vector
from netcachesim.engine.compiled.kernel.state import Group, Link, Node, Request, Route, World
from netcachesim.engine.compiled.kernel.table import Table
from netcachesim.engine.compiled.native.records import fields
from netcachesim.engine.plane import Setup
from netcachesim.engine.steps import Steps
from netcachesim.model.layout import USERS, Layout
from netcachesim.policies.eviction.book import BookRule

T = TypeVar("T")
_EMPTY_AT_FIRST = (Heap, Memory, Pool, Table, Vector, state.Batch, state.Order)


def describe(setup: Setup) -> tuple[World, list[Node]]:
    """The world and its nodes as Python objects, for a `Copier`."""
    layout, tally = setup.layout, setup.tally
    nodes = [_station(number, setup) for number in range(layout.station_count)]
    nodes.append(_made(Node, number=layout.macro, kind=state.MACRO, slot_row=layout.macro))
    nodes.append(_made(Node, number=layout.origin, kind=state.ORIGIN))
    links, direct = _links(setup, nodes), layout.network.misses == "direct"
    for node, backhaul, radio in zip(nodes, layout.backhauls, layout.radios, strict=False):
        node.backhaul, node.radio = links[backhaul], links[radio]
    for node, holders in zip(nodes, routes.holders(layout, direct=False), strict=False):
        node.holders = node.holders_for_users = _chained(holders, nodes, links)
    for node, holders in zip(nodes, routes.holders(layout, direct=True) if direct else [], strict=False):
        node.holders_for_users = _chained(holders, nodes, links)

    ring = Request()
    ring.earlier = ring.later = ring
    counts = _made(
        state.Counts,
        outcomes=tally.outcomes,
        seconds=tally.seconds,
        bins=None if tally.histogram is None else tally.histogram.counts,
        viewing_times=tally.viewing_times,
        records=Vector() if tally.wants_records else None,
    )
    world = _made(
        World,
        dispatch=kernel_entrance().address,
        sizes=setup.sizes,
        warmup=setup.warmup,
        direct=direct,
        overhead=layout.network.coding_overhead,
        macro=nodes[layout.macro],
        links=links,
        link_count=len(links),
        groups=[_group(reach, nodes, layout) for reach in layout.groups],
        group_of=layout.group_of,
        delivered=np.zeros(layout.user_count),
        under_way=ring,
        spare_request=Request(),
        counts=counts,
    )
    for node in nodes:
        node.world = world
    return world, nodes


def _made(record: type[T], **values: Any) -> T:
    """An object with these fields, and with its containers empty."""
    made: Any = record()
    empty = {name: kind() for name, (_, kind) in fields(made.__class__).items() if kind in _EMPTY_AT_FIRST}
    vars(made).update(empty | values)
    return cast(T, made)


def _station(number: int, setup: Setup) -> Node:
    policy = setup.policies[number]
    station = _made(
        Node,
        number=number,
        kind=state.STATION,
        slot_row=number,
        joins=policy.joins_transfers,
        demand=None if policy.feedback == "none" else np.zeros(len(setup.sizes), dtype=np.int64),
        demand_by_user=Vector() if policy.needs_requests_by_user else None,
    )
    if isinstance(policy, BookRule):
        station.book, station.hooks = policy.book, rule_entrance(type(policy)).address
    if setup.layout.station_count == 1:  # The catalog takes a word for each content anyway.
        vars(station.contents)["direct"] = np.zeros(len(setup.sizes), dtype=np.int64)
    return station


def _links(setup: Setup, nodes: list[Node]) -> list[Link]:
    layout, links = setup.layout, []
    for (source, target, _, given), (speed, delay) in zip(layout.channels, setup.conditions, strict=True):
        link = _made(
            Link,
            kind=state.WIRE if given.rate is None else state.FIFO if given.queue == "fifo" else state.SHARED,
            source=None if source == USERS else nodes[source],
            target=None if target == USERS else nodes[target],
            cost=given.cost,
            sends_first_byte=layout.network.forwarding == "pipelined" and target != USERS,
        )
        setattr(link, "delays" if isinstance(delay, Steps) else "delay", delay)
        setattr(link, "speeds" if isinstance(speed, Steps) else "speed", speed)
        links.append(link)
    for number, link in enumerate(links):
        link.back = links[number ^ 1]
    return links


def _chained(holders: list[routes.Route], nodes: list[Node], links: list[Link]) -> Any:
    first = None
    for _, holder, channels in reversed(holders):
        path = [links[channel] for channel in channels]
        first = _made(Route, holder=nodes[holder], links=path, hops=len(path), otherwise=first)
    return first


def _group(reach: tuple[int, ...], nodes: list[Node], layout: Layout) -> Group:
    home = (*reach, layout.macro)[0]
    way = (layout.radios[home], layout.backhauls[home], layout.backhauls[layout.macro])
    ideal = all(link.rate is None and not link.delay for *_, link in map(layout.channels.__getitem__, way))
    alone = len(reach) == 1 and layout.parents[home] == layout.macro and not nodes[home].holders
    reactive = hasattr(nodes[home], "book") and layout.network.misses != "direct"
    stations = [nodes[station] for station in reach]
    return _made(
        Group, stations=stations, count=len(reach), home=nodes[home], is_untimed=ideal and alone and reactive
    )
