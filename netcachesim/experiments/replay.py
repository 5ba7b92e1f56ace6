"""The experiment behind `netcachesim replay`: several policies on one trace."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from netcachesim.errors import InputError, whole_number
from netcachesim.experiments.experiment import MOST_KEPT, Experiment
from netcachesim.model import builders
from netcachesim.model.link import Link
from netcachesim.model.network import Network
from netcachesim.model.series import Series
from netcachesim.model.sites import Sites
from netcachesim.model.topology import Topology
from netcachesim.model.trace import Trace
from netcachesim.policies import by_name
from netcachesim.scenario import Scenario
from netcachesim.units import Quantity
from netcachesim.workloads import Replay

_RADIUS = "200 m"
_USERS_A_SITE = 10


def star(trace: Trace, stations: int | None, cache: Quantity, backhaul: Link) -> Network:
    """Equal stations under the macro: those that the trace names, or else so many, or else one."""
    if trace.stations is None:
        count = whole_number("--stations", 1 if stations is None else stations, 1)
        return builders.star(count, cache=cache, backhaul=backhaul)
    names = [str(name) for name in trace.stations.ids]
    if stations not in (None, len(names)):
        raise InputError(f"--stations is {stations}, but the trace names {len(names)}. Leave the option out.")
    network = Network()
    for name in names:
        network.add_station(name, cache, backhaul=backhaul)
    return network


def backbone(
    topology: Topology,
    origin: str | None,
    cache: Quantity,
    cache_at: Sequence[str] | None,
    users_at: Sequence[str] | None,
    rate: float | Series | None,
    delay: float | Series | None,
    unreachable: str | None,
) -> Network:
    """Caches and users at the nodes named, or else at every node but the origin's.

    `rate` replaces the file's rates, and `delay` serves the links that have none.
    """
    graph = topology.graph
    root = max(graph, key=lambda node: len(graph[node])) if origin is None else origin
    network = builders.from_graph(
        topology,
        root,
        caches=dict.fromkeys(cache_at, cache) if cache_at else cache,
        users=dict.fromkeys(users_at, 1) if users_at else 1,
        default_delay=delay,
        default_rate=rate,
        use_rates=rate is None,
        unreachable=unreachable or "error",
    )
    if origin is None:
        network.notes += (f'the origin is at "{root}", which has the most links; --origin moves it',)
    return network


def cells(
    sites: Sites, radius: str | None, users: int | Sites | None, cache: Quantity, backhaul: Link
) -> Network:
    """A cell at each site, with users who reach all those within the radius."""
    crowd = _USERS_A_SITE * len(sites) if users is None else users
    if not isinstance(crowd, Sites):
        whole_number("--users", crowd, 1)
    network = builders.from_sites(sites, radius or _RADIUS, crowd, cache=cache, backhaul=backhaul)
    if radius is None:
        network.notes += (f"a cell reaches {_RADIUS}; --radius changes that",)
    if users is None:
        network.notes += (f"{crowd} users are scattered over the cells; --users changes that",)
    return network


def comparison(
    network: Network, trace: Trace, policies: Iterable[str], slot_length: Quantity | None, warmup: Quantity
) -> Experiment:
    """Each of the named policies on the same network and requests."""
    workload = Replay(trace)

    def build(policy: str) -> Scenario:
        return Scenario(network, workload, by_name(policy), slot_length=slot_length, warmup=warmup)

    return Experiment(build, {"policy": list(policies)}, keep_requests=len(trace) <= MOST_KEPT)
