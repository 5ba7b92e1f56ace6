"""Link costs and update penalties."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, Static
from tests.support import Scripted, link, one_cell, replay, silence, staged


def line():
    """Stations "a" to "d" in a line. A hop costs 3, and the backhaul 7."""
    network = ncs.Network()
    for name in "abcd":
        network.add_station(name, 10, backhaul=link(cost=7))
    for a, b in ("ab", "bc", "cd"):
        network.connect(a, b, link(cost=3))
    return network


@pytest.mark.parametrize(("holder", "cost"), [("a", 0), ("b", 3), ("c", 6), ("d", 7)])
def test_a_request_pays_the_cheaper_of_the_nearest_holder_and_the_backhaul(run, holder, cost):
    assert run(line(), staged((1, 0)), Static({holder: [0]})).summary.cost == cost


def test_a_policy_is_shown_the_costs_that_requests_pay(run):
    class Looking(Scripted):
        def decide(self, view):
            seen.append(view.link_costs())
            return super().decide(view)

    seen = []
    run(line(), staged(), Looking([], scope="network"), slot_length=1)
    between, to_origin = seen[0]
    assert between[0].tolist() == [0, 3, 6, np.inf]
    assert to_origin.tolist() == [7] * 4


@pytest.mark.parametrize(
    ("free_every", "costs"), [(None, [100, 200, 150, 0]), (2, [0, 200, 0, 0]), (3, [0, 200, 150, 0])]
)
def test_each_copy_added_or_dropped_pays_unless_the_slot_is_free(run, free_every, costs):
    network = one_cell(10, update_cost=100, free_updates_every=free_every)
    policy = Scripted([0], [1], {"a": {0: 0.5}})
    result = run(network, silence(10, 10), policy, slot_length=1, max_slots=4)
    assert result.slots.updates.tolist() == [1, 2, 1.5, 0]
    assert result.slots.cost.tolist() == costs
    assert result.summary.cost == sum(costs)


def test_a_reactive_cache_pays_for_its_insertions_and_evictions_after_the_warmup(run):
    demand = replay((0, "x"), (1, "y"), (2, "y"), (3, "x"))
    assert run(one_cell(10, update_cost=1), demand, LRU()).summary.cost == 1 + 2 + 2
    assert run(one_cell(10, update_cost=1), demand, LRU(), warmup=1.5).summary.cost == 2
