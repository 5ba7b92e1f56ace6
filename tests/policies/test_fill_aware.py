"""FillAware's rules, by hand, and what they must achieve where the answer is known."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import FillAware
from netcachesim.policies.fill_aware.allowance import Allowance
from netcachesim.policies.fill_aware.forecasts import HALF_LIVES, Watching
from netcachesim.solvers import Coded, FemtoGreedy, Knapsack
from tests.support import Probe, Runner, holdings, link, one_cell, replay

simpy = Runner("simpy")


def test_a_content_is_swapped_in_only_when_its_lead_repays_the_fill(run):
    # Counts after each slot, "x" against "y": 3:0, 3:3, 3:4, 3:5. A lead of one miss is only the price.
    rows = [(0, "x")] * 3 + [(10, "y")] * 3 + [(20, "y"), (30, "y"), (45, "x")]
    probe = holdings(15, 25, 35, 45)
    policy = FillAware("bytes")
    run(one_cell(10), replay(*rows), policy, slot_length=10, processes=[probe.process])
    assert probe.seen[:2] == [[0], [0]]
    assert probe.seen[-1] == [1]


@pytest.mark.parametrize(("objective", "held"), [("hits", [0]), ("bytes", [])])
def test_a_content_asked_for_once_is_fetched_again_only_for_hits(run, objective, held):
    probe = holdings(15)
    run(
        one_cell(100),
        replay((0, "x"), (20, "y")),
        FillAware(objective),
        slot_length=10,
        processes=[probe.process],
    )
    assert probe.seen == [held]


@pytest.mark.parametrize(
    ("objective", "backhaul", "held"),
    [
        ("hits", link(), [1, 2]),
        ("bytes", link(), [0]),
        ("latency", link(1000), [0]),
        ("latency", link(delay=0.1), [1, 2]),
    ],
)
def test_the_objective_decides_what_a_hit_is_worth(run, objective, backhaul, held):
    rows = [(0, "large")] * 10 + [(0, "p")] * 7 + [(0, "q")] * 7 + [(20, "p")]
    probe, demand = holdings(15), replay(*rows, size={"large": 10, "p": 5, "q": 5})
    run(one_cell(10, backhaul), demand, FillAware(objective), slot_length=10, processes=[probe.process])
    assert probe.seen == [held]


@pytest.mark.parametrize(("stay", "shortest", "longest"), [(10**6, 64, np.inf), (10, 1, 8)])
def test_it_forgets_as_fast_as_popularity_changes(stay, shortest, longest):
    rng, chances = np.random.default_rng(0), ncs.Zipf(0.8).probabilities(200)
    forecast = Watching(np.ones(200), 20, np.ones(200), 1, 0)
    for slot in range(300):
        chances = rng.permutation(chances) if slot % stay == 0 else chances
        forecast.observe(rng.poisson(50 * chances), None)
    assert shortest <= HALF_LIVES[forecast.scores.argmax()] <= longest


def test_fills_get_half_of_what_the_backhaul_left_idle():
    allowance, values = Allowance(np.full(8, 10.0), 40, rate=8), np.arange(8.0)
    old, new = np.repeat([1.0, 0], 4), np.repeat([0, 1.0], 4)
    # 15 bytes are allowed, so the best two start, and the worst two make room.
    assert allowance.step(old, new, values, busy=0.7, seconds=100).tolist() == [0, 0, 1, 1, 0, 0, 1, 1]
    # A link that is never idle allows 2 bytes a slot, which take three slots to pay off the other 5.
    started = [allowance.step(old, new, values, busy=1, seconds=100)[4:].sum() for _ in range(3)]
    assert started == [0, 0, 1]


def test_a_report_says_how_busy_the_backhaul_was(run):
    class Listening(FillAware):
        def observe(self, report):
            heard.append(report.backhaul_busy[0])

    heard = []
    run(one_cell(0, link(1)), replay((0, "x"), (16, "y"), (40, "z")), Listening(), slot_length=20)
    assert heard == pytest.approx([0.7, 0.3])


@pytest.mark.parametrize("feedback", ["all", "cached"])
@pytest.mark.parametrize("solver", [None, Knapsack()])
def test_under_steady_demand_it_nears_the_best_cache_and_its_fills_die_out(feedback, solver):
    demand = ncs.workloads.Slotted(ncs.Catalog.equal(50, 1), ncs.Zipf(1), requests=20)
    slots = simpy(one_cell(5), demand, FillAware(feedback=feedback, solver=solver), max_slots=300).slots
    assert slots.hit_ratio[200:].mean() > ncs.Zipf(1).probabilities(50)[:5].sum() - 0.06
    assert slots.updates[200:].sum() <= slots.updates[:100].sum() / 2


def test_seeing_only_what_it_holds_it_finds_a_new_favourite():
    rng = np.random.default_rng(0)
    asked = [(t / 20, (t // 3000 if rng.random() < 0.6 else rng.integers(10))) for t in range(6000)]
    slots = simpy(one_cell(1), replay(*asked, size=1), FillAware(feedback="cached"), slot_length=1).slots
    assert min(slots.hit_ratio[100:150].mean(), slots.hit_ratio[250:].mean()) > 0.45


@pytest.mark.parametrize("solver", [FemtoGreedy(), Coded()])
def test_with_a_joint_solver_overlapping_cells_complement_each_other(solver):
    network = ncs.Network()
    for name in "ab":
        network.add_station(name, 1)
    network.add_users(10, ["a", "b"])
    probe = Probe(lambda sim: [sim.held(name) for name in "ab"], 20.5, 39.5)
    demand = ncs.workloads.Slotted(ncs.Catalog.equal(3, 1), [0.6, 0.35, 0.05])
    simpy(network, demand, FillAware(solver=solver), max_slots=40, processes=[probe.process])
    assert probe.seen[0] == probe.seen[1]
    assert [sum(held.get(content, 0) for held in probe.seen[0]) for content in (0, 1)] == pytest.approx(
        [1, 1]
    )


def test_a_tie_does_not_go_by_the_contents_number():
    def first_choice(seed):
        probe = holdings(1.5)
        simpy(
            one_cell(10),
            replay((0, "x"), (0, "y"), (2, "x")),
            FillAware(),
            seed,
            slot_length=1,
            processes=[probe.process],
        )
        return tuple(probe.seen[0])

    assert set(map(first_choice, range(8))) == {(0,), (1,)}
