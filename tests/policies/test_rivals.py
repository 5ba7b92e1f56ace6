"""The rivals from the literature, each on a property that its paper states."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import netcachesim as ncs
from netcachesim.policies import LRU, QLRU, rivals
from netcachesim.policies.rivals.gradient import projected
from netcachesim.policies.rivals.leadcache import madow
from netcachesim.solvers import FemtoGreedy, Problem
from tests.support import Probe, Runner, holdings, link, one_cell, outcomes, replay, served

simpy = Runner("simpy")


def one_a_slot(policy, contents, room):
    return simpy(one_cell(room), replay(*enumerate(contents), size=1), policy, slot_length=1)


@pytest.mark.parametrize("seed", range(3))
def test_the_projection_is_the_nearest_point_that_fits(seed):
    rng = np.random.default_rng(seed)
    point, sizes = rng.uniform(-0.5, 2, 6), rng.uniform(1, 3, 6)
    fits = {"type": "ineq", "fun": lambda y: 4 - y @ sizes}
    nearest = minimize(
        lambda y: (y - point) ** 2 @ sizes, np.zeros(6), bounds=[(0, 1)] * 6, constraints=fits, tol=1e-12
    )
    assert projected(point, sizes, 4) == pytest.approx(nearest.x, abs=1e-5)


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("contents", [[0, 1, 2, 3] * 100, [0] * 150 + [1, 2, 3, 4, 5] * 20 + [6] * 150])
def test_gradient_ascents_regret_is_within_its_bound(contents, known):
    room, horizon = 3, len(contents)
    result = one_a_slot(rivals.GradientAscent(horizon if known else None), contents, room)
    regret = np.sort(np.bincount(contents))[-room:].sum() - result.summary.byte_hit_ratio * horizon
    # Not knowing the horizon costs a factor of 1.5.
    assert regret <= math.sqrt(2 * room * horizon) * (1 if known else 1.5)


def test_the_perturbed_leader_does_well_on_a_cycle_where_lru_never_hits():
    cycle = [0, 1, 2, 3] * 200
    assert one_a_slot(LRU(), cycle, 3).summary.hits == 0
    assert 600 - one_a_slot(rivals.PerturbedLeader(), cycle, 3).summary.hits <= math.sqrt(len(cycle))


def test_madows_sampling_keeps_each_fraction_in_expectation():
    fractions = np.array([0.3, 1, 0, 0.45, 0.25, 0.8, 0.2])
    samples = [madow(fractions, point, np.ones(7), 3) for point in (np.arange(1000) + 0.5) / 1000]
    assert np.mean(samples, axis=0) == pytest.approx(fractions, abs=0.002)
    assert (np.sum(samples, axis=1) == 3).all()


def overlapping(cache, users=1):
    """Three stations, and users in reach of each pair."""
    network = ncs.Network()
    for name in "abc":
        network.add_station(name, cache)
    for pair in ("ab", "bc", "ca"):
        network.add_users(users, list(pair))
    return network


def test_leadcaches_fills_die_out_under_steady_demand():
    demand = ncs.workloads.Slotted(ncs.Catalog.equal(8, 1), ncs.Zipf(1.5), requests=3)
    slots = simpy(overlapping(1), demand, rivals.LeadCache(), max_slots=200).slots
    early, late = slots[slots.slot < 100], slots[slots.slot >= 100]
    assert late.updates.sum() <= early.updates.sum() / 4
    # Every user can have the most popular content.
    assert late.hits.sum() / late.requests.sum() > ncs.Zipf(1.5).probabilities(8)[0] - 0.05


@pytest.mark.parametrize("seed", range(8))
def test_the_femtocaching_greedy_is_worth_at_least_half_the_optimum(seed):
    rng = np.random.default_rng(seed)
    values, reach = rng.random((5, 4)) ** 3, rng.random((5, 3)) < 0.6

    def worth(held):
        return (values * (reach @ held > 0)).sum()

    rows = [row for row in itertools.product([0, 1], repeat=4) if sum(row) == 2]
    best = max(worth(np.array(held)) for held in itertools.product(rows, repeat=3))
    solution = FemtoGreedy().solve(Problem(values, np.ones(4), [2] * 3, reach))
    assert (solution.fractions.sum(axis=1) <= 2).all()
    assert max(0.5, 1 - solution.gap) * best - 1e-12 <= worth(solution.fractions) <= best + 1e-12


ZIPF = ncs.workloads.Poisson(ncs.Catalog.equal(200, 1), ncs.Zipf(0.8), 1)


@pytest.mark.parametrize("touches", ["one", "all"])
def test_multi_lru_is_lru_where_cells_do_not_overlap(touches):
    results = [
        simpy(one_cell(20), ZIPF, policy, duration=500) for policy in (LRU(), rivals.MultiLRU(touches))
    ]
    assert results[0].requests.equals(results[1].requests)


def test_multi_lru_one_beats_all_under_independent_requests():
    one, every = (
        simpy(overlapping(20), ZIPF, rivals.MultiLRU(t), duration=2000).summary for t in ("one", "all")
    )
    assert one.hit_ratio > every.hit_ratio + 0.01
    # Under "all" each miss is also fetched by the user's other station.
    assert (one.fill_bytes, every.fill_bytes) == (0, every.misses)


@pytest.mark.parametrize(("q", "expected"), [(0.1, 0.256), (0.01, 0.309)])
def test_q_lru_hits_as_ches_approximation_says(q, expected):
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(100_000, 1), ncs.Zipf(0.8), 1)
    result = Runner("compiled")(
        one_cell(1000), demand, QLRU(q), keep_requests=False, duration=3e6, warmup=1e6
    )
    assert result.summary.hit_ratio == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(("round_trip", "latency"), [(1, 2879), (10, 33176), (100, 397154)])
def test_lru_mad_matches_the_simulator_of_atre_et_al(data, round_trip, latency):
    trace = ncs.workloads.Replay(ncs.read_requests(data / "requests/delayed_hits_trace.csv"))
    result = simpy(one_cell(12, link(delay=round_trip / 2)), trace, rivals.LRUMAD())
    assert result.requests.latency.sum() == latency


@pytest.mark.parametrize(("renew", "expected"), [(False, 2 / 3), (True, 1 - math.exp(-2))])
def test_a_time_to_live_hits_as_renewal_theory_says(renew, expected):
    demand = ncs.workloads.Poisson(ncs.Catalog([1]), ncs.Zipf(0), 1)
    result = simpy(one_cell(1), demand, rivals.TTL(2, renew), duration=10_000)
    assert result.summary.hit_ratio == pytest.approx(expected, abs=0.015)


def test_a_copy_goes_when_its_time_is_up_or_to_make_room():
    probe = holdings(4, 6.5, 7.5, 8.5)
    demand = replay((0, "x"), (1, "y"), (2, "z"), (3, "x"), (9, "x"))
    simpy(one_cell(20), demand, rivals.TTL(5), processes=[probe.process])
    assert probe.seen == [[0, 2], [0, 2], [0], []]


def line(*caches):
    """Stations "c", "b" and "a" from the top down, and a user at "a"."""
    network = ncs.Network()
    for name, parent, cache in zip("cba", ["macro", "c", "b"], caches, strict=True):
        network.add_station(name, cache, parent)
    return network


def test_a_copy_moves_one_cache_down_with_each_request():
    result = simpy(line(10, 10, 10), replay(*((t, "x") for t in range(4))), rivals.CopyDown())
    assert result.requests.source.tolist() == ["origin", "c", "b", "a"]
    result = simpy(line(10, 0, 10), replay(*((t, "x") for t in range(3))), rivals.CopyDown())
    assert result.requests.source.tolist() == ["origin", "c", "a"]


def insertions(network, policy, count=3000):
    """The share of deliveries from the origin that "c", "b" and "a" kept."""
    probe = Probe(lambda sim: [len(sim.held(name)) / count for name in "cba"], count - 1)
    simpy(network, replay(*((t, t) for t in range(count)), size=1), policy, processes=[probe.process])
    return probe.seen[0]


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        (rivals.CopyAtRandom(1), [1, 1, 1]),
        (rivals.CopyAtRandom(0.3), [0.3, 0.3, 0.3]),
        # The room from the hop before is 4, 4 and 3 times that of "c" or "a". "b" has twice as much.
        (rivals.ProbCache(), [4 / 10 / 3, 4 / 20 * 2 / 3, 3 / 10]),
        (rivals.ProbCache(steep=True), [4 / 10 / 27, 4 / 20 * 8 / 27, 3 / 10]),
    ],
)
def test_insertion_frequencies_on_a_line(policy, expected):
    assert insertions(line(5000, 10_000, 5000), policy) == pytest.approx(expected, abs=0.025)


def test_only_the_most_central_cache_keeps_a_copy_and_a_tie_goes_to_the_user():
    # On the path origin - macro - c - b - a, four pairs pass "c" and three pass "b".
    network = line(99, 99, 99)
    assert insertions(network, rivals.MostCentral(), 10) == [0.9, 0, 0]
    network.add_station("d", 0, "a")
    assert insertions(network, rivals.MostCentral(), 10) == [0, 0.9, 0]


def test_under_hash_routing_no_content_is_held_twice_and_a_miss_returns_through_its_owner():
    network = ncs.Network()
    for name in "abc":
        network.add_station(name, 100, backhaul=link(delay=4))
    for pair in ("ab", "bc"):
        network.connect(*pair, link(delay=1))
    probe = Probe(lambda sim: [list(sim.held(name)) for name in "abc"], 100)
    rows = [(time, content, home) for time, home in ((0, "a"), (100, "c")) for content in range(60)]
    result = simpy(network, replay(*rows, size=1), rivals.HashRouting(), processes=[probe.process])
    held = probe.seen[0]
    assert sorted(itertools.chain(*held)) == list(range(60))
    assert min(map(len, held)) > 8
    owners = pd.Series({content: hops for hops, each in enumerate(held) for content in each}).sort_index()
    assert served(result)[:60] == [("miss", "origin", 8 + 2 * hops) for hops in owners]
    assert outcomes(result)[60:] == ["hit" if hops == 2 else "neighbour_hit" for hops in owners]
    assert result.summary.backhaul_bytes == 60


def test_a_copy_that_expires_counts_as_an_update():
    result = simpy(one_cell(20, update_cost=1), replay((0, "x"), (9, "y")), rivals.TTL(5))
    assert result.summary.cost == 3  # "x" comes and goes, and "y" comes.


def test_the_femtocaching_greedy_weighs_a_second_copy_by_what_it_still_adds():
    # Content 0 is worth 11 at the first station. At the second it falls from 10.5 to 0.5, below content 1.
    values, reach = [[1, 0], [10, 0], [0.5, 4]], [[1, 0], [1, 1], [0, 1]]
    solution = FemtoGreedy().solve(Problem(values, [1, 1], [1, 1], reach))
    assert solution.fractions.tolist() == [[1, 0], [0, 1]]
