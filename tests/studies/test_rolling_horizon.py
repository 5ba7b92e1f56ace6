import itertools

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.experiments import Results
from netcachesim.experiments.runs import Outcome
from netcachesim.policies.rolling_horizon import SCHEMES
from netcachesim.studies.rolling_horizon import STUDY
from netcachesim.studies.rolling_horizon.expected import Accounted
from netcachesim.studies.rolling_horizon.instances import INSTANCES, Instance
from netcachesim.studies.rolling_horizon.runs import per_cent
from netcachesim.studies.rolling_horizon.setups import SMALL, Setup, build
from netcachesim.studies.study import FAILS, HOLDS, NOT_RUN


def backward_induction(rates, update_cost):
    """Eq. 1 and 3 over all 176 × 176 states of two stations with room for 3 of 10 contents."""
    sets = np.array([s for s in itertools.product([0, 1], repeat=10) if sum(s) <= 3])
    moves = update_cost * abs(sets[:, None] - sets).sum(axis=2).astype(float)
    paid = np.array([2 * 20, 3, 0])[sets[:, None] + sets]
    to_go = np.zeros((len(sets),) * 2)
    for stage in rates[:0:-1]:
        to_go = to_go + paid @ stage
        for _ in range(2):
            to_go = np.array([(move[:, None] + to_go).min(axis=0) for move in moves]).T
    return (to_go + paid @ rates[0]).min()


def test_no_policy_beats_backward_induction_and_the_lower_bound_is_under_it():
    tiny, stages, seed = Instance(1, 2, 10, 0, 3), 10, 1
    workload = Accounted(ncs.Catalog.equal(10, tiny.size), initial=6, births=1, requests=True)
    levels = itertools.islice(workload.history(seed), stages)
    rates = np.array([mu * lags[0] for mu, lags in zip(workload.daily, levels, strict=False)])

    def cost(name, update_cost):
        scenario = ncs.Scenario(tiny.network(None, update_cost), workload, ncs.policies.by_name(name), "10 h")
        return scenario.run(seed).summary["expected_cost"]

    optimum = backward_induction(rates, 20)
    costs = [cost(name, 20) for name in SCHEMES]
    assert optimum * (1 - 1e-9) <= min(costs) < optimum * 1.05
    assert cost("rh-myopic", 0) == pytest.approx(backward_induction(rates, 0), rel=1e-4)
    assert cost("rh-myopic", 0) < optimum


def test_the_simulated_cost_is_the_expected_one_within_its_noise():
    simulated, expected = (build("lru-s", "1.2", *Setup(simulate=s)).run().summary for s in (True, False))
    # No request pays over 20, so the variance of their sum is at most 20 times its mean.
    assert abs(simulated.cost - expected.expected_cost) < 3 * np.sqrt(20 * expected.expected_cost)
    assert simulated.hit_ratio == pytest.approx(expected.expected_hit_ratio, abs=0.015)
    assert simulated.expected_cost == expected.expected_cost
    assert np.isnan(expected.cost)


def test_the_instances_have_the_ratios_of_table_1():
    ratios = [100 * i.rows * i.columns * i.capacity / i.contents for i in INSTANCES.values()]
    assert ratios == [30, 60, 90, 120] * 2 + [24, 48, 72, 102] + [24, 48, 72, 96] * 3 + [25.5, 49.5, 75, 99]
    assert INSTANCES["7.2"].network().graph.number_of_edges() == 1 + 15 + 22


def test_a_proportional_cost_is_a_ratio_of_means():
    assert per_cent(pd.Series([1.0, 9]), pd.Series([10.0, 30])).mean() == pytest.approx(25)


def test_the_study_writes_its_files_and_concludes_alike_from_stored_results(tmp_path):
    experiment = STUDY.experiment(False).changed({"instance": [1.1], "policy": ["lb", "x0", "rh1"]}, seeds=1)
    results = experiment.changed({"method": ["exact"], "simulate": [False]}).run(tmp_path, jobs=1)
    claims = STUDY.conclude(results, tmp_path)
    assert sorted(path.stem for path in tmp_path.glob("*.png")) == ["cost-and-hits", "methods", "timed"]
    assert list(STUDY.claims(ncs.load_results(tmp_path))) == list(claims.itertuples(index=False))
    assert HOLDS not in set(claims.verdict)  # One seed proves nothing.
    assert len(STUDY.table(results)) == len(results) == 6


@pytest.mark.parametrize(("rh1", "verdict"), [(110, HOLDS), (150, FAILS)])
def test_a_verdict_follows_the_figures(rh1, verdict):
    costs = {"lb": 100, "x0": 200, "lru-m": 400, "myopic": 130, "rh1": rh1}
    outcomes = [
        Outcome(
            {"instance": name, "policy": policy, **Setup()._asdict()},
            seed,
            {"requests": 0, "expected_cost": cost * (1 + seed), "expected_hit_ratio": 0.1},
        )
        for name, (policy, cost), seed in itertools.product(SMALL, costs.items(), range(2))
    ]
    claims = list(STUDY.claims(Results(outcomes)))
    assert [claim.verdict for claim in claims[:4]] == [verdict, NOT_RUN, verdict, verdict]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("instance", 8.1),
        ("policy", "rh9"),
        ("method", "best"),
        ("backhaul", 0),
        ("days", 0),
        ("simulate", "x"),
    ],
)
def test_a_bad_setting_is_named_before_anything_runs(name, value):
    with pytest.raises(ncs.InputError, match=name):
        STUDY.experiment(False).changed({name: [value]}).run(jobs=1)
