"""The league's policies, workloads and links."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from netcachesim import policies
from netcachesim.errors import InputError, suggestion, whole_number
from netcachesim.experiments import Experiment
from netcachesim.model.catalog import Catalog
from netcachesim.model.link import Link
from netcachesim.model.network import MACRO, Network
from netcachesim.model.popularity import Zipf
from netcachesim.readers import read_requests
from netcachesim.scenario import Scenario
from netcachesim.units import parse_rate, positive
from netcachesim.workloads import FlashCrowd, Poisson, Replay, ShotNoise, daily_cycle
from netcachesim.workloads.base import Workload

IDEAL, LIMITED = "ideal", "limited"
DAYS, USERS, REQUESTS_A_SLOT = 2, 10, 200
_HEADROOM, _DELAY = 1.25, "10 ms"
"""A limited backhaul has so many times the mean rate that the users ask for."""
_SECONDS = DAYS * 86_400

POLICIES = (
    *("nocache", "fifo", "random", "lru", "lfu", "q-lru", "slru", "sieve", "s3fifo", "arc", "w-tinylfu"),
    *("gdsf", "lru-mad", "ttl", "oga", "ftpl", "leadcache", "retina", "epsilon-greedy", "sccp"),
    *("fill-aware", "fill-aware-bytes", "fill-aware-latency", "fill-aware-cached", "belady"),
)


def _crowds(catalog: Catalog, rate: float) -> Workload:
    """Every six hours, for half an hour, an unpopular content has as many requests as all the others."""
    crowds = [FlashCrowd(len(catalog) - 1 - n, f"{6 * n + 3} h", "30 min", rate) for n in range(4 * DAYS)]
    return Poisson(catalog, Zipf(0.8), rate, cycle=daily_cycle(0.2), crowds=crowds)


WORKLOADS: dict[str, Callable[[Catalog, float], Workload]] = {
    "zipf": lambda catalog, rate: Poisson(catalog, Zipf(0.8), rate),
    "shot-noise": lambda catalog, rate: ShotNoise(
        catalog, 1000 / _SECONDS, rate * USERS * _SECONDS / 1000, "4 h"
    ),
    "crowds": _crowds,
}


def build(
    policy: str,
    workload: str,
    backhaul: str,
    seed: int,
    cache: str = "2%",
    size: str = "1 MB",
    requests: int = 60_000,
) -> Scenario:
    """One cell, or those that a trace names.

    Args:
        policy: A name from `netcachesim list`.
        workload: "zipf", "shot-noise", "crowds", or the path of a trace.
        backhaul: "ideal", "limited", or a rate.
        seed: Draws the sizes of a synthetic workload's contents.
        cache: A size, or a percentage of the catalog.
        size: For the contents of a trace that has no sizes.
        requests: How many a synthetic workload has.
    """
    if workload in WORKLOADS:
        catalog = Catalog.uniform(2000, "1 MB", "20 MB", seed)
        demand = WORKLOADS[workload](catalog, whole_number("requests", requests, 1) / _SECONDS / USERS)
        names, seconds, asked = ["cell"], float(_SECONDS), requests * float(catalog.sizes.mean())
    elif Path(str(workload)).is_file():
        trace = read_requests(workload, size)
        demand, seconds, requests = Replay(trace), trace.duration or 1.0, len(trace)
        names = ["cell"] if trace.stations is None else [str(n) for n in trace.stations.ids if n != MACRO]
        asked = sum(float(demand.catalog.sizes[codes].sum()) for codes in trace.contents.column.chunks())
    else:
        raise InputError(
            f'workload "{workload}" is neither ours nor a file. {suggestion(workload, WORKLOADS)}'
        )

    network = Network()
    for name in names:
        network.add_station(name, cache, backhaul=_link(backhaul, 8 * asked / seconds / len(names)))
        network.add_users(USERS, name)
    slot = seconds * REQUESTS_A_SLOT * len(names) / requests
    return Scenario(
        network,
        demand,
        policies.by_name(policy),
        _SECONDS if workload in WORKLOADS else None,
        slot_length=slot,
    )


def _link(backhaul: str, load: float) -> Link:
    if backhaul == IDEAL:
        return Link()
    what = f'backhaul ("{IDEAL}", "{LIMITED}", or a rate)'
    return Link(_HEADROOM * load if backhaul == LIMITED else positive(parse_rate, backhaul, what), _DELAY)


def experiment(full: bool) -> Experiment:
    """Two workloads and three seeds; with `full`, all three and six."""
    grid = {"workload": list(WORKLOADS)[: 3 if full else 2], "backhaul": [IDEAL, LIMITED], "policy": POLICIES}
    return Experiment(build, grid, 6 if full else 3, tables=[], keep_requests=False)
