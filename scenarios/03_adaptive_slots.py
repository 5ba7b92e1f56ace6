"""Adaptive slots against fixed ones, in a cell where most people watch short clips.

Both run for three simulated days. The adaptive rule shortens its slots to a clip's viewing time, so viewers
ask more often and it learns more in that time. Those who watch long films ask in fewer of its slots.

    netcachesim run scenarios/03_adaptive_slots.py
"""

import numpy as np

import netcachesim as ncs
from netcachesim.policies import AdaptiveSlots, Periodic
from netcachesim.policies.learners import UCB


def build(slots, seed):
    catalog = ncs.Catalog.uniform(300, "10 MB", "500 MB", seed=seed)

    # Zipf's law, rescaled so that 90 % of requests are for clips of under 70 MB.
    weights = ncs.Zipf(0.8).probabilities(len(catalog))
    clips = catalog.sizes < 70e6
    weights = np.where(clips, 0.9 * weights / weights[clips].sum(), 0.1 * weights / weights[~clips].sum())
    viewers = ncs.workloads.Viewers(catalog, weights, bitrate="3 Mb/s")

    network = ncs.Network()
    network.add_station("cell", cache="1 GB", backhaul=ncs.Link(rate="1 Gb/s", delay="5 ms"))
    network.add_users(30, stations=["cell"])

    # With no slot rule, every slot lasts the longest viewing.
    policy = Periodic(UCB(), ncs.solvers.Greedy(per_byte=True), slot_rule=slots, feedback="cached")
    return ncs.Scenario(network, viewers, policy, duration="3 d")


experiment = ncs.Experiment(build, {"slots": {"fixed": None, "adaptive": AdaptiveSlots(0.5)}}, seeds=3)

if __name__ == "__main__":
    print(experiment.run().summary.groupby("slots")[["requests", "hit_ratio", "fill_bytes"]].mean())
