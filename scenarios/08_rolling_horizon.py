"""Three stations that serve each other's requests, and pay for every change to their caches.

A hop costs 3 and a miss 20. Adding or dropping a copy costs 100, except at midnight. The second day is
counted. The policies marked as oracles are told the current rates; the fitted one sees only past requests.

    netcachesim run scenarios/08_rolling_horizon.py
"""

import netcachesim as ncs
from netcachesim.policies import LRU, RollingHorizon


def build(policy):
    network = ncs.Network(update_cost=100, free_updates_every=24)
    for name in ("west", "middle", "east"):
        network.add_station(name, cache="200 MB", backhaul=ncs.Link("100 Mb/s", "5 ms", cost=20))
        network.add_users(10, stations=[name])
    for end in ("west", "east"):
        network.connect(end, "middle", ncs.Link("1 Gb/s", "1 ms", cost=3))

    # Ten contents at first, and one more each hour for twenty hours.
    demand = ncs.workloads.Autoregressive(ncs.Catalog.equal(30, "50 MB"), initial=10, births=1)
    return ncs.Scenario(network, demand, policy, duration="2 d", warmup="1 d")


policies = {
    "lru": LRU(),
    "myopic": RollingHorizon(horizon=0),
    "two ahead": RollingHorizon(horizon=2),
    "two ahead, fitted": RollingHorizon(horizon=2, forecast="fitted"),
}
experiment = ncs.Experiment(build, {"policy": policies}, seeds=3)

if __name__ == "__main__":
    summary = experiment.run(jobs=1).summary
    print(summary.groupby(["policy", "oracle"], sort=False)[["cost", "hit_ratio", "latency_mean"]].mean())
