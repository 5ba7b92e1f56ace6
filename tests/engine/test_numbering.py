"""No learner gains from the contents' numbering.

All demand is for one content: the first, or the last. A policy that breaks ties by number finds the one at
once, and in three slots never tries the other.
Each station draws its own order, so the stations are independent samples.
"""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import Periodic, learners
from netcachesim.solvers import Greedy, Knapsack
from tests.support import link

CONTENTS = 8


class Indifferent(ncs.Learner):
    def values(self, view):
        return np.full(view.shape, 2.5)


class LowestNumbers(ncs.Learner):
    def values(self, view):
        return np.broadcast_to(np.arange(CONTENTS, 0, -1), view.shape)


def gain(
    run, policy, stations=60, seeds=1, slots=3, backhaul=None, measure=lambda table: table.outcome == "hit"
):
    """How much better the first content fares than the last, in standard errors."""
    network = ncs.Network()
    for name in map(str, range(stations)):
        network.add_station(name, 2, backhaul=backhaul or link())
        network.add_users(1, name)
    samples = []
    for wanted in (0, -1):
        workload = ncs.workloads.Viewers(ncs.Catalog.equal(CONTENTS, 1), np.eye(CONTENTS)[wanted], 8)
        tables = [run(network, workload, policy, seed, max_slots=slots).requests for seed in range(seeds)]
        samples.append(np.concatenate([measure(table).groupby(table.station).mean() for table in tables]))
    differences = samples[0] - samples[1]
    return differences.mean() / max(differences.std(ddof=1) / np.sqrt(len(differences)), 1e-12)


@pytest.mark.parametrize(
    "learner", [*(each for each in vars(learners).values() if isinstance(each, type)), Indifferent]
)
def test_a_learner_does_as_well_whichever_content_is_popular(run, learner):
    assert abs(gain(run, Periodic(learner(), Greedy()))) < 4


def test_the_exact_solver_is_not_handed_the_answer(run):
    assert abs(gain(run, Periodic(Indifferent(), Knapsack()), stations=30, slots=1)) < 4


def test_one_controller_for_the_network_is_not_handed_the_answer(run):
    assert abs(gain(run, Periodic(Indifferent(), Greedy(), scope="network"), stations=1, seeds=20)) < 4


def test_fills_do_not_queue_in_order_of_number(run):
    class BothEnds(ncs.Learner):
        def values(self, view):
            return np.array([[1, 0, 0, 0, 0, 0, 0, 1]])

    options = {"slots": 1, "backhaul": link(1, queue="fifo"), "measure": lambda table: table.latency}
    assert abs(gain(run, Periodic(BothEnds(), Greedy()), **options)) < 4


def test_the_measure_catches_a_learner_that_does_go_by_number(run):
    assert gain(run, Periodic(LowestNumbers(), Greedy())) > 4
