"""The coded scheme: its learner by hand, and whole runs whose figures follow from theory."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.policies import JointCoded, Oracle, Periodic
from netcachesim.policies.coded import SCHEMES, ZipfUCB
from netcachesim.policies.coded.learner import fitted_exponents
from netcachesim.policies.placing import Placer
from netcachesim.solvers import Coded, Knapsack, Solution, Solver, Uncoded
from netcachesim.workloads import Slotted
from tests.policies.messages import report, taught, view


def triangle(cache=1, backhaul=None, **options):
    net = ncs.Network(**options)
    for name in "abc":
        net.add_station(name, cache, backhaul=ncs.Link(rate=backhaul))
    for pair in ("ab", "bc", "ca"):
        net.add_users(1, list(pair))
    return net


def two_files(**options):
    return Slotted(ncs.Catalog.equal(2, 1), [0.6, 0.4], **options)


@pytest.mark.parametrize("misses", ["direct", "backhaul"])
def test_on_the_triangle_coded_serves_all_and_uncoded_2_6_of_3(misses):
    def run(solver):
        return ncs.Scenario(
            triangle(misses=misses), two_files(requests=50), Oracle(solver), max_slots=40
        ).run()

    coded, uncoded = run(Coded()).summary, run(Uncoded()).summary
    assert (coded["hits"], coded["byte_hit_ratio"], coded["backhaul_bytes"]) == (6000, 1, 3)
    # One user's 2,000 requests miss with a chance of 0.4.
    assert 3 * uncoded["byte_hit_ratio"] == pytest.approx(2.6, abs=4 * math.sqrt(0.24 / 2000))


def test_with_overhead_the_solver_and_the_engine_agree():
    # Halves would give each user 1 / 1.25 of both files, 2.4 in all, so whole copies are better.
    def served(solver):
        scenario = ncs.Scenario(
            triangle(coding_overhead=0.25), two_files(requests=500), Oracle(solver), max_slots=4
        )
        return 3 * scenario.run().summary["byte_hit_ratio"]

    assert served(Coded()) == pytest.approx(2.4)
    assert served(Coded(overhead=0.25)) == pytest.approx(2.6, abs=0.045)


def test_a_solve_that_runs_out_of_time_says_so_in_the_events():
    workload = Slotted(ncs.Catalog.uniform(40, 1, 9), ncs.Zipf(0.8))
    result = ncs.Scenario(triangle(30), workload, Oracle(Uncoded(time_limit=0)), max_slots=20).run()
    assert "The solver ran out of time." in set(result.events.note)
    assert result.summary["hits"] > 0


def bonus(size, slots, times_cached, users=10, contents=3, zipf=2):
    return users * size / contents**zipf * math.sqrt(3 * math.log(users * slots) / (2 * users * times_cached))


def after_two_slots(**options):
    """Content 0 is held in both slots, content 1 in the first, and content 2 in neither."""
    sizes = np.array([10.0, 30, 50])
    learner = taught(ZipfUCB(2, size_unit=10, **options), view(sizes=sizes), report([6, 2, 0], [1, 1, 0]))
    learner.values(view(sizes=sizes, slot=1, held=np.array([[True, True, False]])))
    learner.observe(report([8, 0, 0], [1, 0, 0]))
    return (learner.values(view(sizes=sizes, slot=2, held=np.array([[True, False, False]]))) / sizes)[0]


def test_the_index_by_hand():
    assert after_two_slots() == pytest.approx([7 + bonus(1, 2, 2), 2 + bonus(3, 2, 1), math.inf])
    assert after_two_slots(mean_over="slots")[1] == pytest.approx(1 + bonus(3, 2, 1))
    assert after_two_slots(refresh_all=False)[:2] == pytest.approx([7 + bonus(1, 2, 2), 2 + bonus(3, 1, 1)])


def test_the_index_does_not_depend_on_the_unit_of_size():
    def index(unit):
        first = view(sizes=np.array([1.0, 3, 9]) * unit, slot=1)
        return taught(ZipfUCB(2), first, report([6, 2, 0], [1, 1, 1])).values(first)[0] / first.sizes

    assert index(1e6) == pytest.approx([6 + bonus(1, 1, 1), 2 + bonus(3, 1, 1), bonus(9, 1, 1)])


def test_the_exponent_is_recovered_in_any_order():
    counts = np.array([np.arange(1.0, 31) ** -exponent for exponent in (0, 0.83, 2)])
    shuffled = np.random.default_rng(0).permuted(np.vstack([counts, np.zeros(30)]), axis=1)
    assert fitted_exponents(shuffled) == pytest.approx([0, 0.83, 2, 0], abs=1e-3)


class Recording(Solver):
    needs = "reach"

    def solve(self, problem):
        self.problem = problem
        return Solution(np.zeros(problem.shape), 0)


def test_a_users_value_is_its_stations_values_over_their_users():
    reach = np.array([[1, 0], [1, 1], [0, 1]], dtype=bool)
    cells = view(2, 2, reach=reach, group_sizes=np.array([3, 2, 1]))
    cells = ncs.View(**vars(cells) | {"users": np.array([5, 3]), "sizes": np.array([1.0, 2])})
    solver = Recording()
    Placer(solver, cells).place(cells, np.array([[10, np.inf], [14, 6]]))
    problem = solver.problem
    values = problem.values[:, np.argsort(problem.sizes)]

    def of(*stations):
        return values[(problem.reach == stations).all(axis=1)].sum(axis=0).tolist()

    # Station a has yet to try content 1, so the shared users go by b's estimate, and a must try it itself.
    assert (of(1, 0), of(1, 1), of(0, 1)) == ([6, np.inf], [2 * 24 / 8, 2 * 6 / 3], [14 / 3, 2])


def test_with_no_shared_users_the_same_estimates_give_the_joint_and_the_local_scheme_one_placement():
    rng = np.random.default_rng(0)
    cells, values = view(12, 3, sizes=rng.uniform(0.2, 1, 12)), rng.random((3, 12))
    joint, local = (Placer(solver, cells).place(cells, values) for solver in (Coded(), Knapsack(True)))
    assert joint.fractions == pytest.approx(local.fractions)
    assert joint.fractions @ cells.sizes == pytest.approx([2, 2, 2])


def test_every_station_tries_every_content_first_even_where_a_neighbour_serves_its_users():
    class Watching(ZipfUCB):
        def values(self, view):
            tried.append(int((self.times_cached > 0).sum(axis=1).min()))
            return super().values(view)

    tried, workload = [], Slotted(ncs.Catalog.equal(6, 1), ncs.Zipf(2))
    ncs.Scenario(triangle(2), workload, JointCoded(Watching()), max_slots=4).run()
    assert tried == [0, 2, 4, 6]


def test_it_learns_the_triangles_halves_and_leaves_its_parts_unchanged():
    policy = JointCoded()
    before = pickle.dumps(policy)
    scenario = ncs.Scenario(triangle(), two_files(requests=20), policy, max_slots=30, warmup=10)
    first, again = scenario.run(3), scenario.run(3)
    assert (first.summary["hit_ratio"], first.summary["fill_bytes"], first.oracle) == (1, 0, False)
    assert first.requests.equals(again.requests)
    assert pickle.dumps(policy) == before


@pytest.mark.parametrize("name", SCHEMES)
def test_every_scheme_runs_on_a_trace_with_tiers_and_an_empty_cache(name):
    net = triangle("3 MB", "100 Mb/s")
    net.add_station("leaf", 0, parent="a")
    net.add_station("hub", "2 MB")
    net.add_station("far", "1 MB", parent="hub")
    net.add_users(2, ["leaf", "far"]), net.add_users(1, [])
    contents = np.random.default_rng(0).zipf(2, 300) % 8
    trace = pd.DataFrame({"time": range(300), "content": contents, "size": 1e6 + 1e5 * contents})
    scenario = ncs.Scenario(net, ncs.workloads.Replay(trace), ncs.policies.by_name(name), slot_length=30)
    result = scenario.run()
    assert result.summary["byte_hit_ratio"] > (0 if "printed" in name else 0.2)
    assert result.oracle == name.endswith("known")
    assert set(result.events.note) == {""}


def test_the_oracle_adds_a_parents_own_users_to_its_childrens_misses():
    net = ncs.Network()
    net.add_station("hub", 1)
    net.add_station("leaf", 0, parent="hub")
    net.add_users(1, ["hub"]), net.add_users(3, ["leaf"])
    workload = Slotted(ncs.Catalog.equal(2, 1), {"hub": [1, 0], "leaf": [0, 1]})
    requests = ncs.Scenario(net, workload, Oracle(Coded()), max_slots=2).run().requests
    assert set(requests.source[requests.content == 1]) == {"hub"}


def test_a_joint_solver_also_serves_a_controller_for_each_station():
    policy = Periodic(ZipfUCB(), Coded(), feedback="cached")
    result = ncs.Scenario(triangle(2), two_files(), policy, max_slots=3).run()
    assert result.summary["hit_ratio"] == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ZipfUCB(-1), "zipf is -1"),
        (lambda: ZipfUCB(size_unit=0), "size_unit"),
        (lambda: ZipfUCB(mean_over="slot"), 'mean "slots"'),
        (lambda: JointCoded(Coded()), "learner is a Coded"),
        (lambda: two_files(requests=0), "requests"),
        (
            lambda: ncs.Scenario(
                triangle(), ncs.workloads.Poisson(ncs.Catalog([1]), [1], 1), JointCoded(), duration=1
            ),
            "JointCoded decides slot by slot",
        ),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ncs.InputError, match=message):
        make()
