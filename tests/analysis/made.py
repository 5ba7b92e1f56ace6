"""Results made by hand."""

import pandas as pd

import netcachesim as ncs
from netcachesim.experiments.runs import Outcome

HOSTILE = r"_<script>alert(1)</script> $\frac$ &100%"


def runs(values, metric="hit_ratio", oracle=False, **labels):
    """A run for each value, with seeds from 0. `None` stands for one that failed."""
    return [
        Outcome(labels, seed, error="RuntimeError: <b>unlucky</b>")
        if value is None
        else Outcome(labels, seed, {metric: value, "oracle": oracle})
        for seed, value in enumerate(values)
    ]


def results(*lists):
    return ncs.Results([run for runs in lists for run in runs])


def slotted(policy, seed, hits, requests=10, length=60.0, oracle=False):
    """A run whose `hits` has a row for each slot, and a column for each station."""
    rows = [(f"s{n}", slot, count) for slot, counts in enumerate(hits) for n, count in enumerate(counts)]
    slots = pd.DataFrame(rows, columns=["station", "slot", "hits"]).assign(requests=requests, length=length)
    slots = slots.assign(time=slots.slot * length, hit_ratio=slots.hits / slots.requests)
    return Outcome({"policy": policy}, seed, {"hits": slots.hits.sum(), "oracle": oracle}, {"slots": slots})


def cell(policy, cache=1, rate=8):
    """One-byte contents, asked for every five seconds or so. At 8 b/s one takes a second."""
    net = ncs.Network()
    net.add_station("north", cache, backhaul=ncs.Link(rate=rate, delay=0.25 if rate else 0))
    net.add_users(1, ["north"])
    workload = ncs.workloads.Poisson(ncs.Catalog.equal(5, 1), ncs.Zipf(1), rate=0.2)
    return ncs.Scenario(net, workload, policy, duration=200, slot_length=40)
