"""Student's t from tables: 12.706 for one degree of freedom, 4.303 for two, and 9.925 for two at 99 %."""

import math

import numpy as np
import pytest
from scipy.stats import binom

import netcachesim as ncs
from netcachesim.experiments.runs import Outcome
from tests.analysis.made import cell, results, runs, slotted

COLUMNS = ["seeds", "mean", "margin", "low", "high"]


def test_an_interval_by_hand():
    found = results(runs([1, 2, 3], policy="a"))
    margin = 4.303 / math.sqrt(3)
    assert list(found.intervals()) == ["policy", *COLUMNS]
    assert found.intervals().loc[0, COLUMNS].tolist() == pytest.approx(
        [3, 2, margin, 2 - margin, 2 + margin], abs=1e-3
    )
    assert found.intervals(level=0.99).margin[0] == pytest.approx(9.925 / math.sqrt(3), abs=1e-3)


def test_one_seed_rules_nothing_out_and_equal_seeds_leave_no_doubt():
    table = results(runs([5], policy="a"), runs([0.1] * 3, policy="b")).intervals()
    assert table.loc[0, COLUMNS].tolist() == [1, 5, math.inf, -math.inf, math.inf]
    assert table.margin[1] == 0


def test_failed_runs_and_missing_figures_are_counted_out_loud():
    found = results(runs([1, None, math.nan, 3], policy="a"), runs([None] * 4, policy="b"))
    with pytest.warns(UserWarning, match="6 of 8 runs are left out"):
        table = found.intervals()
    assert table.seeds.tolist() == [2, 0]
    assert table.margin.tolist() == pytest.approx([12.706, math.nan], abs=1e-3, nan_ok=True)


def test_points_stay_apart_when_a_parameter_is_none_or_missing_or_named_like_a_column():
    table = results(runs([1, 1], low=None), runs([2, 2]), runs([3, 3], low=7)).intervals()
    assert table["mean"].tolist() == [1, 2, 3]
    assert table.low_parameter[2] == 7


def test_differences_pair_by_seed_and_set_up():
    found = results(
        runs([10, 50, 90], policy="a", cache=1),
        runs([0, 0, 0], policy="a", cache=2),
        runs([11, 52, 93], policy="b", cache=1)[::-1],
        runs([7, 7, 7], policy="b", cache=2),
    )
    table = found.differences("hit_ratio", "a")
    assert table[["policy", "cache", "mean"]].values.tolist() == [["b", 1, 2], ["b", 2, 7]]
    assert table.margin.tolist() == pytest.approx([4.303 / math.sqrt(3), 0], abs=1e-3)
    assert found.differences("hit_ratio", 1, "cache")["mean"].tolist() == [-50, -45]


def test_a_seed_counts_only_if_both_runs_finished():
    found = results(runs([None, 50, 90], policy="a"), runs([11, 52, 94], policy="b"))
    with pytest.warns(UserWarning, match="1 of 3 runs are left out"):
        assert found.differences("hit_ratio", "a").loc[0, ["seeds", "mean"]].tolist() == [2, 3]


def test_a_parameter_of_one_policy_alone_does_not_part_it_from_the_baseline():
    found = results(runs([1, 1], policy="a"), runs([2, 2], policy="b", k=1), runs([4, 4], policy="b", k=2))
    assert found.differences("hit_ratio", "a")["mean"].tolist() == [1, 3]
    with pytest.raises(ncs.InputError, match="several values of k"):
        found.differences("hit_ratio", "b")
    assert found.select(k=2).differences("hit_ratio", "b")["mean"].tolist() == [-3]


def test_a_set_up_without_the_baseline_is_not_paired_with_another():
    found = results(runs([1, 1], policy="a"), runs([2, 2], policy="b"), runs([9, 9], policy="b", cache=5))
    with pytest.warns(UserWarning, match="no run of a to pair with"):
        assert found.differences("hit_ratio", "a").seeds.tolist() == [2, 0]


@pytest.mark.parametrize(
    ("metric", "better", "regret"), [("hits", None, 3), ("cost", None, -3), ("x", "lower", -3)]
)
def test_regret_is_positive_where_the_oracle_does_better(metric, better, regret):
    found = results(runs([5, 7], metric, True, policy="seer"), runs([3, 3], metric, policy="a"))
    assert found.regret(metric, better=better)[["policy", "mean"]].values.tolist() == [["a", regret]]


def test_regret_by_slot_sums_over_stations_and_ends_at_the_total():
    seer = [slotted("seer", seed, [[5, 5], [5, 5]], oracle=True) for seed in (0, 1)]
    found = results(seer, [slotted("a", 0, [[1, 2], [4, 5]]), slotted("a", 1, [[2, 3], [5, 5]])])
    table = found.regret_by_slot()
    assert table[["policy", "slot", "mean"]].values.tolist() == [["a", 0, 6], ["a", 1, 6.5]]
    assert table.loc[1, COLUMNS].tolist() == found.regret().loc[0, COLUMNS].tolist()


def test_regret_by_slot_warns_of_slots_that_are_not_alike():
    found = results([slotted("seer", 0, [[5]], oracle=True), slotted("a", 0, [[1]], length=30)])
    with pytest.warns(UserWarning, match="differ in length"):
        found.regret_by_slot()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda found: found.intervals("hit_rate"), 'mean "hit_ratio"'),
        (lambda found: found.intervals(level=95), "level is 95"),
        (lambda found: found.differences("hit_ratio", "lur"), 'mean "lru"'),
        (lambda found: found.differences("hit_ratio", "lru", "polcy"), 'mean "policy"'),
        (lambda found: found.select(policy="lru").differences("hit_ratio", "lru"), "Add another"),
        (lambda found: found.select(policy="arc"), 'policy "arc" is unknown'),
        (lambda found: found.regret("hit_ratio"), "no policy is an oracle"),
        (lambda found: found.regret("oracle", "lru"), 'better="higher"'),
        (lambda found: found.regret_by_slot("hit_ratio", "lru"), "cannot be summed"),
        (lambda found: found.regret_by_slot("hits", "lru"), 'no table "slots"'),
        (lambda _: results(runs([None])).intervals(), "no run finished.*unlucky"),
        (lambda _: results([Outcome({}, 0, {"a": "b"})]).intervals("a"), "is text"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ncs.InputError, match=message):
        call(results(runs([1, 2], policy="lru"), runs([1, 2], policy="fifo")))


def test_run_until_adds_seeds_until_the_interval_is_narrow_enough():
    experiment = ncs.Experiment(cell, {"policy": [ncs.policies.LRU()]}, tables=[])
    first = experiment.changed(seeds=5).run(jobs=1).intervals().margin[0]
    table = experiment.run_until("hit_ratio", 0.8 * first, jobs=1).intervals()
    assert table.seeds[0] > 5
    assert table.margin[0] <= 0.8 * first


def test_run_until_watches_the_differences_from_a_baseline_and_says_when_it_gives_up():
    twins = ncs.Experiment(cell, {"policy": {"a": ncs.policies.LRU(), "b": ncs.policies.LRU()}}, tables=[])
    assert len(twins.run_until("hit_ratio", 1e-9, baseline="a", jobs=1)) == 2 * 5
    with pytest.warns(UserWarning, match="after 3 seeds"):
        assert len(twins.run_until("hit_ratio", 1e-9, most_seeds=3, jobs=1)) == 2 * 3


def test_95_percent_intervals_cover_the_mean_of_an_mm1_queue_about_that_often():
    """Sizes are exponential with a mean of 1 MB, on a link of 1 MB/s at a load of 0.2: the mean is 1 / 0.8 s.

    Two seeds make an interval. With the normal 1.96 in the place of Student's t, 70 % would cover.
    """
    trials, seeds = 100, 2
    sizes = -1e6 * np.log((np.arange(2000) + 0.5) / 2000)
    net = ncs.Network()
    net.add_station("cell", backhaul=ncs.Link(rate="1 MB/s", queue="fifo"))
    net.add_users(1, ["cell"])
    workload = ncs.workloads.Poisson(ncs.Catalog(sizes.round()), ncs.Zipf(0), rate=0.2)
    scenario = ncs.Scenario(net, workload, ncs.policies.NoCache(), duration=520, warmup=20)
    outcomes = [
        Outcome({"trial": seed // seeds}, seed, scenario.run(seed).summary.to_dict())
        for seed in range(trials * seeds)
    ]
    for level in (0.95, 0.5):  # At 50 %, intervals that are too wide show too.
        table = ncs.Results(outcomes).intervals("latency_mean", level)
        least, most = binom.interval(0.99, trials, level)
        covered = ((table.low < 1.25) & (table.high > 1.25)).sum()
        assert least <= covered <= most
