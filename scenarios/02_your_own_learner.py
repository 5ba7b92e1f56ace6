"""Your own scheme is one small class: here a learner and an eviction rule, beside RETINA and LRU."""

import numpy as np

import netcachesim as ncs


class FadingCounts(ncs.Learner):
    """A content is worth its requests so far, with old ones counting less."""

    def start(self, view):
        self.seen = np.zeros(view.shape)

    def observe(self, report):
        self.seen = 0.98 * self.seen + report.requests

    def values(self, view):
        return self.seen


class LargestFirst(ncs.EvictionRule):
    """Evict the largest content."""

    def start(self, view):
        self.sizes = view.sizes
        self.held = set()

    def insert(self, content, now):
        self.held.add(content)

    def evict(self, now):
        largest = max(self.held, key=lambda content: self.sizes[content])
        self.held.remove(largest)
        return largest


def build(policy, seed):
    net = ncs.Network()
    net.add_station("cell", cache="5%", backhaul=ncs.Link(rate="200 Mb/s", delay="10 ms"))
    net.add_users(30, stations=["cell"])
    catalog = ncs.Catalog.uniform(300, "10 MB", "500 MB", seed=seed)
    viewers = ncs.workloads.Viewers(catalog, ncs.Zipf(0.9), bitrate="3 Mb/s")
    return ncs.Scenario(net, viewers, policy, max_slots=150)


policies = {
    "fading counts": ncs.policies.Periodic(FadingCounts(), ncs.solvers.Greedy(), feedback="all"),
    "largest first": LargestFirst(),
    "retina": ncs.policies.Retina(),
    "lru": ncs.policies.LRU(),
}
experiment = ncs.Experiment(build, {"policy": policies}, seeds=2)

if __name__ == "__main__":
    summary = experiment.run().summary
    print(summary.groupby("policy")[["hit_ratio", "latency_mean", "backhaul_ratio"]].mean())
