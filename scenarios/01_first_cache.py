"""A first cache: one cell with LRU, behind a backhaul that takes time."""

import netcachesim as ncs

net = ncs.Network(core=ncs.Link(delay="20 ms"))
net.add_station("cell", cache="10%", backhaul=ncs.Link(rate="100 Mb/s", delay="5 ms"))
net.add_users(20, stations=["cell"])

catalog = ncs.Catalog.uniform(1000, "1 MB", "10 MB", seed=0)
demand = ncs.workloads.Poisson(catalog, ncs.Zipf(0.8), rate=0.1)
scenario = ncs.Scenario(net, demand, ncs.policies.LRU(), duration="2 h", warmup="10 min")

if __name__ == "__main__":
    print(scenario.run(seed=1).summary)
