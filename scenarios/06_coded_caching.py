"""Coded fractions against whole contents, where cells overlap.

Three stations stand in a triangle, with users between each pair. Each cache holds one of two films. Whatever
whole films they hold, some users miss one. With half of each film in each cache, nobody does, and JointCoded
finds that out from the requests alone.

    netcachesim run scenarios/06_coded_caching.py
"""

import netcachesim as ncs
from netcachesim.policies import JointCoded, Oracle
from netcachesim.solvers import Coded, Knapsack, Uncoded


def build(policy):
    network = ncs.Network(misses="direct", macro_radio=ncs.Link(rate="200 Mb/s"))
    for name in ("a", "b", "c"):
        network.add_station(name, "100 MB", backhaul=ncs.Link(rate="50 Mb/s"), radio=ncs.Link(rate="1 Gb/s"))
    for pair in (["a", "b"], ["b", "c"], ["c", "a"]):
        network.add_users(10, pair)

    workload = ncs.workloads.Slotted(ncs.Catalog.equal(2, "100 MB"), [0.6, 0.4], slot_length="2 min")
    return ncs.Scenario(network, workload, policy, max_slots=60, warmup="20 min")


policies = {
    "each station alone": Oracle(Knapsack()),
    "whole films, jointly": Oracle(Uncoded()),
    "fractions, jointly": Oracle(Coded()),
    "fractions, learnt": JointCoded(),
}
experiment = ncs.Experiment(build, {"policy": policies})

if __name__ == "__main__":
    print(experiment.run().summary.set_index("policy")[["byte_hit_ratio", "latency_mean", "oracle"]])
