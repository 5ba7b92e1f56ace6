"""Does a scheme of your own beat LRU, on a backhaul that takes time?

`netcachesim run THIS_FILE --out sweep` runs this, and `netcachesim report sweep` then draws the results.
"""

import numpy as np

import netcachesim as ncs


class Counting(ncs.Learner):
    """Your scheme: a content is worth as much as it has been asked for."""

    def start(self, view: ncs.View) -> None:
        self.seen = np.zeros(view.shape)  # stations × contents

    def observe(self, report: ncs.Report) -> None:
        self.seen += report.requests

    def values(self, view: ncs.View) -> np.ndarray:
        return self.seen


def build(policy: ncs.Policy, cache: str) -> ncs.Scenario:
    """The scenario at one point of the grid."""
    net = ncs.Network(core=ncs.Link(delay="20 ms"))
    backhaul, radio = ncs.Link(rate="20 Mb/s", delay="5 ms"), ncs.Link(rate="300 Mb/s", delay="1 ms")
    net.add_station("cell", cache=cache, backhaul=backhaul, radio=radio)
    net.add_users(20, stations=["cell"])

    catalog = ncs.Catalog.equal(500, "2 MB")
    demand = ncs.workloads.Poisson(catalog, ncs.Zipf(0.8), rate=0.04)
    # The warm-up is left out of every figure. Without one, the first fills would decide the ranking.
    return ncs.Scenario(net, demand, policy, duration="1 h", warmup="30 min", slot_length="1 min")


policies = {
    "lru": ncs.policies.LRU(),
    "counting": ncs.policies.Periodic(Counting(), ncs.solvers.Greedy()),
    "oracle": ncs.policies.Oracle(ncs.solvers.Greedy()),
}
experiment = ncs.Experiment(build, {"policy": policies, "cache": ["2%", "5%", "10%"]}, seeds=4)

if __name__ == "__main__":
    results = experiment.run()
    print(results.intervals("hit_ratio"))
    print(results.differences("hit_ratio", baseline="lru"))
