"""Users walk between seven cells, one cell fails, and a flash crowd comes: how do three policies cope?"""

import netcachesim as ncs
from netcachesim.workloads import FlashCrowd, Poisson


def build(policy):
    backhaul = ncs.Link(rate="20 Mb/s", delay="5 ms")
    net = ncs.builders.hexagonal(rings=1, spacing=200, radius=150, users=30, cache="10%", backhaul=backhaul)
    crowd = FlashCrowd(content=199, start="4 min", duration="1 min", rate=0.1)
    demand = Poisson(ncs.Catalog.equal(200, "2 MB"), ncs.Zipf(0.9), rate=0.1, crowds=[crowd])
    return ncs.Scenario(
        net,
        demand,
        ncs.policies.by_name(policy),
        duration="10 min",
        slot_length="20 s",
        mobility=ncs.RandomWaypoint(speed=(1, 2), every="5 s"),
        airtime=ncs.AirTime(hertz=10e6),
        outages=[ncs.Outage(next(iter(net.stations)), start="6 min", duration="1 min", restart="cold")],
    )


experiment = ncs.Experiment(build, {"policy": ["lru", "multi-lru-all", "fill-aware"]}, seeds=2)

if __name__ == "__main__":
    summary = experiment.run().summary
    print(summary.groupby("policy")[["hit_ratio", "backhaul_ratio", "latency_mean"]].mean())
