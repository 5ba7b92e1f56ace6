"""Oracle, Static, and what Periodic does with a user's parts."""

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.policies import Oracle, Periodic, Static


def held_at_the_end(net, workload, policy, **options):
    held = {}

    def look(sim):
        yield sim.env.timeout(0.5)
        held.update({name: set(sim.held(name)) for name in net.stations})

    result = ncs.Scenario(net, workload, policy, duration=1, processes=[look], **options).run()
    return held, result


def cell(cache):
    net = ncs.Network()
    net.add_station("a", cache)
    net.add_users(1, ["a"])
    return net


def test_the_oracle_packs_for_hits_and_says_that_it_is_one():
    workload = ncs.workloads.Poisson(ncs.Catalog([6, 5, 5]), [0.4, 0.3, 0.3], rate=1)
    held, result = held_at_the_end(cell(10), workload, Oracle())
    assert held == {"a": {1, 2}}
    assert result.oracle


def test_the_oracle_gives_a_parent_what_its_children_miss():
    net = ncs.Network()
    net.add_station("hub", 2)
    net.add_station("leaf", 1, parent="hub")
    net.add_users(1, ["leaf"])
    workload = ncs.workloads.Poisson(ncs.Catalog.equal(5, 1), ncs.Zipf(1), rate=1)
    assert held_at_the_end(net, workload, Oracle())[0] == {"leaf": {0}, "hub": {1, 2}}


def test_the_oracle_gives_a_third_tier_what_both_below_it_miss():
    net = ncs.Network()
    for name, parent in [("top", "macro"), ("hub", "top"), ("leaf", "hub")]:
        net.add_station(name, 1, parent)
    net.add_users(1, ["leaf"])
    workload = ncs.workloads.Poisson(ncs.Catalog.equal(5, 1), ncs.Zipf(1), rate=1)
    assert held_at_the_end(net, workload, Oracle())[0] == {"leaf": {0}, "hub": {1}, "top": {2}}


def test_on_a_trace_the_oracle_holds_the_most_requested():
    trace = pd.DataFrame({"time": range(6), "content": list("xyzyzy")})
    summary = ncs.Scenario(cell(1), ncs.workloads.Replay(trace), Oracle()).run().summary
    assert (summary["hits"], summary["fill_bytes"]) == (3, 1)


def test_static_goes_by_a_traces_ids_and_costs_nothing():
    trace = pd.DataFrame({"time": range(3), "content": ["7", "0", "7"]})
    summary = ncs.Scenario(cell(1), ncs.workloads.Replay(trace), Static({"a": [7]})).run().summary
    assert (summary["hits"], summary["fill_bytes"], summary["oracle"]) == (2, 0, False)


class Returning(ncs.Learner):
    def __init__(self, make):
        self.make = make

    def values(self, view):
        assert view.expected_requests is None
        return self.make(view)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Static({"a": [0, 1, 2]}), 'Static placed 3 bytes at "a", whose cache holds 2'),
        (lambda: Static({"a": [9]}), "content 9"),
        (lambda: Static({"b": [0]}), '"b" is unknown'),
        (
            lambda: Periodic(Returning(lambda view: [1, 2]), ncs.solvers.Greedy()),
            "Returning.values.. has the shape",
        ),
        (lambda: Periodic(Returning(lambda view: np.full(view.shape, np.nan)), ncs.solvers.Greedy()), "NaN"),
        (lambda: Periodic(Returning(None), ncs.solvers.Greedy), r"Call it: Greedy\(\)"),
        (lambda: Periodic(Returning(None), ncs.solvers.Greedy(), feedback="cache"), 'mean "cached"'),
        (lambda: ncs.policies.by_name("lur"), 'mean "lru"'),
    ],
)
def test_bad_policies(make, message):
    workload = ncs.workloads.Poisson(ncs.Catalog.equal(3, 1), ncs.Zipf(1), rate=1)
    with pytest.raises(ncs.InputError, match=message):
        held_at_the_end(cell(2), workload, make(), slot_length=1)
