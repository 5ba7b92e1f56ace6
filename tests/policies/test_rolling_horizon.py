from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.policies import RollingHorizon, by_name
from netcachesim.policies.rolling_horizon import SCHEMES
from netcachesim.policies.rolling_horizon.fitted import FittedForecast
from netcachesim.workloads.base import Demand, Workload


class Script(Workload, Demand):
    """Every cell makes exactly these requests, a row for each slot."""

    is_steady, slot_length = False, 10.0

    def __init__(self, rows, sizes=None):
        self.rows = np.array(rows)
        self.catalog = ncs.Catalog(sizes or [1] * self.rows.shape[1])
        self.placed = {}

    def fit(self, network):
        pass

    def start(self, layout, seed):
        self.groups = len(layout.groups)
        return self

    def ask(self, users, now, slot):
        contents = np.repeat(np.arange(self.rows.shape[1]), self.rows[slot])
        return np.full(len(contents), users[0]), contents

    def expected_requests(self, seconds, slot, ahead):
        return np.tile(self.rows[slot + ahead].astype(float), (self.groups, 1))

    def decided(self, station, slot, placement, uploads, counted):
        self.placed.setdefault(slot, []).append(np.flatnonzero(placement).tolist())


def line(stations=1, cache=1, day=3, miss=20):
    network = ncs.Network(update_cost=100, free_updates_every=day)
    for number in range(stations):
        network.add_station(f"s{number}", cache=cache, backhaul=ncs.Link(cost=miss))
        network.add_users(1, f"s{number}")
        if number:
            network.connect(f"s{number - 1}", f"s{number}", ncs.Link(cost=3))
    return network


def play(policy, network, rows, sizes=None):
    script = Script(rows, sizes)
    result = ncs.Scenario(network, script, policy, max_slots=len(rows)).run()
    return list(script.placed.values()), result.summary["cost"]


def test_looking_ahead_pays_for_a_swap_that_one_slot_does_not():
    # The swap costs 200, and saves 8 × 20 a slot. The first fill is free.
    rows = [[30, 0], [1, 9], [1, 9]]
    assert play(RollingHorizon(0), line(), rows) == ([[[0]]] * 3, 2 * 9 * 20)
    assert play(RollingHorizon(1), line(), rows) == ([[[0]], [[1]], [[1]]], 200 + 2 * 20)


def test_the_horizon_stops_at_the_free_update():
    rows = [[30, 0], [1, 9], [0, 90], [0, 90]]
    assert play(RollingHorizon(5), line(day=2), rows) == ([[[0]], [[0]], [[1]], [[1]]], 9 * 20)


def test_requests_pay_for_each_hop():
    placed, cost = play(RollingHorizon(0), line(3), [[10, 5, 4, 1]])
    assert placed[0][1] == [0]
    assert cost == 10 * 6 + 5 * 9 + 4 * 9 + 3 * 20


def test_one_step_weighs_the_rest_of_the_day_by_rank():
    # With 10 requests, first place is worth 10 × (1 - 2^-0.8) / (1 + 2^-0.8) = 2.70 more in each later slot.
    # A swap needs a lead of 10: 2 + 3 × 2.70 is enough, and 2 + 2 × 2.70 is not.
    for day, content in ((5, 1), (4, 0)):
        assert play(by_name("rh-one-step"), line(day=day), [[6, 4], [4, 6]])[0][1] == [[content]]


def test_the_offline_rivals():
    rows = [[90, 2, 1, 0, 0], [90, 1, 2, 4, 3]]
    held = {name: play(by_name(name), line(2, 2), rows)[0] for name in ("rh-offline", "rh-lru-s", "rh-lru-m")}
    assert all(sorted(placed[0]) == [[0, 1], [0, 2]] for placed in held.values())
    assert held["rh-offline"][1] == held["rh-offline"][0]
    assert held["rh-lru-m"][1] == [[0, 3], [0, 3]]
    assert sorted(np.concatenate(held["rh-lru-s"][1])) == [0, 2, 3, 4]


def test_lru_s_gives_up_as_many_small_contents_as_a_large_one_needs():
    rows = [[5, 4, 3, 0], [5, 1, 2, 4]]
    assert play(by_name("rh-lru-s"), line(cache=3), rows, [1, 1, 1, 2])[0] == [[[0, 1, 2]], [[0, 3]]]


def test_the_fitted_mode_cannot_see_the_slot_that_it_decides():
    past = [[30, 0], [30, 0]]
    for last in ([30, 0], [0, 900]):
        assert play(RollingHorizon(forecast="fitted"), line(day=9), [*past, last])[0] == [[[]], [[0]], [[0]]]


def fitted(rows, horizon=0, day=None):
    one = np.ones(1, int)
    view = SimpleNamespace(stations=["s"], shape=(1, len(rows[0])), homes=one - 1, group_sizes=one, users=one)
    view.free_updates_every, view.slot = day, len(rows)
    learner = FittedForecast(horizon)
    learner.start(view)
    for row in rows:
        learner.observe(SimpleNamespace(requests=np.array([row])))
    return learner, learner.values(view)[0]


def test_the_fit_finds_the_weights_that_made_the_counts():
    rng = np.random.default_rng(0)
    levels = [np.full(2000, 1000.0)] * 3
    for _ in range(30):
        levels.append(0.6 * levels[-1] + 0.3 * levels[-2] + 0.1 * levels[-3] + rng.normal(0, 10, 2000))
    weights = fitted(levels[2:])[0].weights()
    assert weights[:3] + weights[3:6] == pytest.approx([0.6, 0.3, 0.1], abs=0.02)


def test_the_fitted_total_follows_the_day_before():
    rows = [[3 * total, total] for total in (1, 5, 20, 1, 5, 20, 1)]
    assert fitted(rows, horizon=1, day=3)[1] == pytest.approx([75, 25], rel=1e-3)


@pytest.mark.parametrize("name", SCHEMES)
def test_every_scheme_runs_and_only_the_fitted_one_is_no_oracle(name):
    catalog = ncs.Catalog.uniform(12, 1, 3)
    workload = ncs.workloads.Autoregressive(catalog, initial=8, births=1)
    summary = ncs.Scenario(line(2, 4), workload, by_name(name), max_slots=4).run().summary
    assert summary["oracle"] == (name != "rolling-horizon-fitted")
    assert summary["hits"] > 0


@pytest.mark.parametrize(("forecast", "cost"), [("mean", 6 * 20), ("fitted", 100 + (20 + 6) * 20)])
def test_on_a_replayed_trace(forecast, cost):
    # Three slots of 20 requests for one content and 2 for another. The fitted mode misses all of the first.
    trace = pd.DataFrame({"time": np.arange(66), "content": (["often"] * 20 + ["seldom"] * 2) * 3})
    policy = RollingHorizon(forecast=forecast)
    result = ncs.Scenario(line(day=None), ncs.workloads.Replay(trace), policy, slot_length=22).run()
    assert result.summary["cost"] == cost + 100 * (forecast == "mean")


@pytest.mark.parametrize(
    ("network", "policy", "message"),
    [
        (line(miss=0), RollingHorizon, r"Link\(cost=20\)"),
        (line(day=None), lambda: by_name("rh-one-step"), "free_updates_every"),
        (line(), lambda: RollingHorizon(forecast="sampled"), "Autoregressive"),
        (line(), lambda: RollingHorizon(forecast="fited"), 'Did you mean "fitted"'),
        (line(), lambda: RollingHorizon(-1), "horizon is -1"),
        (line(), lambda: RollingHorizon(solver=ncs.solvers.Greedy()), "ignores costs"),
    ],
)
def test_the_error_says_what_is_needed(network, policy, message):
    with pytest.raises(ncs.InputError, match=message):
        ncs.Scenario(network, Script([[1]]), policy(), max_slots=1)
