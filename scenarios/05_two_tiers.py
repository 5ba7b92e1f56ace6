"""Two tiers: small cells under a larger cache at a hub, with a link between two neighbours."""

import netcachesim as ncs

net = ncs.Network(core=ncs.Link(rate="1 Gb/s", delay="30 ms"))
net.add_station("hub", cache="20%", backhaul=ncs.Link(rate="200 Mb/s", delay="5 ms"))
for name in ("north", "south", "east"):
    # Naming a parent is all that a tier takes.
    net.add_station(name, cache="3%", parent="hub", backhaul=ncs.Link(rate="100 Mb/s", delay="2 ms"))
    net.add_users(10, stations=[name])
net.connect("north", "south", ncs.Link(rate="1 Gb/s", delay="1 ms"))

demand = ncs.workloads.Poisson(ncs.Catalog.equal(2000, "4 MB"), ncs.Zipf(0.9), rate=0.15)
scenario = ncs.Scenario(net, demand, ncs.policies.LRU(), duration="1 h", warmup="10 min")

if __name__ == "__main__":
    result = scenario.run(seed=1)
    print(result.requests.groupby(["outcome", "source"]).latency.agg(["count", "mean"]))
    print(result.links.groupby("link").utilisation.mean())
