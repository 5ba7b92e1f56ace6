"""The experiment behind `netcachesim replay`: several policies on one trace."""

from __future__ import annotations

from collections.abc import Iterable

from netcachesim.errors import InputError, whole_number
from netcachesim.experiments.experiment import Experiment
from netcachesim.model.link import Link
from netcachesim.model.network import Network
from netcachesim.model.trace import Trace
from netcachesim.policies import by_name
from netcachesim.scenario import Scenario
from netcachesim.units import Quantity
from netcachesim.workloads import Replay


def star(trace: Trace, stations: int | None, cache: Quantity, backhaul: Link) -> Network:
    """Equal stations under the macro: those that the trace names, or else so many, or else one."""
    if trace.stations is None:
        count = whole_number("--stations", 1 if stations is None else stations, 1)
        names = [f"station {number}" for number in range(1, count + 1)]
    else:
        names = [str(name) for name in trace.stations.ids]
        if stations not in (None, len(names)):
            raise InputError(
                f"--stations is {stations}, but the trace names {len(names)}. Leave the option out."
            )
    network = Network()
    for name in names:
        network.add_station(name, cache, backhaul=backhaul)
    return network


def comparison(
    network: Network, trace: Trace, policies: Iterable[str], slot_length: Quantity | None, warmup: Quantity
) -> Experiment:
    """Each of the named policies on the same network and requests."""
    workload = Replay(trace)

    def build(policy: str) -> Scenario:
        return Scenario(network, workload, by_name(policy), slot_length=slot_length, warmup=warmup)

    return Experiment(build, {"policy": list(policies)})
