"""Cells that overlap pool their caches. How much does that spare a backhaul whose rate swings?

    python scenarios/10_real_sites.py [SITES_FILE [BANDWIDTH_FILE [PING_FILE]]]

Without files it uses the small made-up samples in topologies/.
"""

import sys
from pathlib import Path

import netcachesim as ncs

samples = Path(__file__).parent.parent / "topologies"
paths = [
    *sys.argv[1:],
    *[samples / n for n in ("sites.csv", "backhaul.csv", "ping.txt")][len(sys.argv) - 1 :],
]
sites = ncs.read_sites(paths[0])
sites = sites.near(sites.latitudes[0], sites.longitudes[0], within="1 km")

# One recording serves every backhaul, and each follows it in its own way.
rate = ncs.read_bandwidth(paths[1]).scaled("20 Mb/s").sampled("blocks", block="10 s")
backhaul = ncs.Link(rate=rate, delay=ncs.read_latency(paths[2]).sampled("offset"))


def build(radius, seed):
    net = ncs.builders.from_sites(
        sites, radius, users=5 * len(sites), seed=seed, cache="10%", backhaul=backhaul
    )
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(300, "2 MB"), ncs.Zipf(0.8), rate=0.05)
    return ncs.Scenario(net, demand, ncs.policies.LRU(), duration="15 min", warmup="5 min")


experiment = ncs.Experiment(build, {"radius": ["50 m", "150 m", "300 m"]}, seeds=2)

if __name__ == "__main__":
    print(f"{len(sites)} sites lie within 1 km of the first in the file.")
    summary = experiment.run(jobs=1).summary
    print(summary.groupby("radius", sort=False)[["hit_ratio", "latency_mean", "latency_p95"]].mean())
