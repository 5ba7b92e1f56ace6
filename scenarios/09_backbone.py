"""Where on a backbone should one budget of storage go: to the edge, to the hubs, or everywhere?

    python scenarios/09_backbone.py [TOPOLOGY [ORIGIN]]

TOPOLOGY is a file, or a name such as topohub:topozoo/Abilene. Without one it uses a made-up sample.
"""

import sys
from pathlib import Path

import netcachesim as ncs

samples = Path(__file__).parent.parent / "topologies"
topology = ncs.read_topology(sys.argv[1] if len(sys.argv) > 1 else samples / "backbone.gml")
origin = sys.argv[2] if len(sys.argv) > 2 else max(topology.graph, key=topology.graph.degree)


def network(caches):
    # Real files have nodes without coordinates, and parts that are cut off. The notes count both.
    return ncs.builders.from_graph(
        topology, origin, caches=caches, users=1, default_delay="5 ms", unreachable="drop"
    )


bare = network(caches=0)
nodes = list(bare.stations)[1:]  # The first is the origin's.
parents = {station.parent for station in bare.stations.values()}
edge, hubs = [n for n in nodes if n not in parents], [n for n in nodes if n in parents]
placements = {"nowhere": [], "edge": edge, "hubs": hubs, "everywhere": nodes}
catalog = ncs.Catalog.equal(1000, "100 kB")


def build(caches_at):
    budget = 0.05 * catalog.total_bytes * len(nodes)
    net = network({node: budget / len(caches_at) for node in caches_at})
    demand = ncs.workloads.Poisson(catalog, ncs.Zipf(0.9), rate=1)
    return ncs.Scenario(net, demand, ncs.policies.LRU(), duration="8 min", warmup="3 min")


experiment = ncs.Experiment(build, {"caches_at": placements}, seeds=1)

if __name__ == "__main__":
    print(f"The origin is at {origin}.", *bare.notes, sep="\n  ")
    summary = experiment.run(jobs=1).summary
    print(summary.set_index("caches_at")[["hit_ratio", "latency_mean", "latency_p95"]])
