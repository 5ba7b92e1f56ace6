"""A measured backhaul against a steady one of the same mean: the mean hides the outages.

    python scenarios/04_measured_backhaul.py [BANDWIDTH_FILE [PING_FILE]]

Without files it uses the small made-up samples in topologies/.
"""

import sys
from pathlib import Path

import netcachesim as ncs

samples = Path(__file__).parent.parent / "topologies"
rate = ncs.read_bandwidth(sys.argv[1] if len(sys.argv) > 1 else samples / "backhaul.csv")
round_trips = ncs.read_latency(sys.argv[2] if len(sys.argv) > 2 else samples / "ping.txt")

backhauls = {
    "measured": ncs.Link(rate=rate, delay=round_trips),
    "steady": ncs.Link(rate=rate.mean, delay=round_trips.mean / 2),
}


def build(backhaul):
    net = ncs.Network()
    net.add_station("bus", cache="10%", backhaul=backhaul)
    net.add_users(10, stations=["bus"])
    catalog = ncs.Catalog.equal(500, "1 MB")
    # Together the users ask for half of what the backhaul can carry.
    demand = ncs.workloads.Poisson(catalog, ncs.Zipf(0.8), rate=rate.mean / 8e6 / 2 / 10)
    return ncs.Scenario(net, demand, ncs.policies.LRU(), duration="1 h")


experiment = ncs.Experiment(build, {"backhaul": backhauls}, seeds=2)

if __name__ == "__main__":
    summary = experiment.run().summary
    print(summary.groupby("backhaul")[["hit_ratio", "latency_mean", "latency_p99"]].mean())
