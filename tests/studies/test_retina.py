from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.experiments.runs import Outcome
from netcachesim.studies.retina import STUDY, setups
from netcachesim.studies.retina.setups import BASE, FINITE
from netcachesim.studies.study import FAILS, HOLDS, NOT_RUN, PARTLY

PLOTS = ["hit-ratio-by-slot", "hit-ratio-by-time", "hits-against-backhaul", "slot-lengths"]


def short(seeds=1, **settings):
    return STUDY.experiment(False).changed({"slots": [3]} | settings, seeds)


def test_the_study_writes_its_files_and_concludes_alike_from_stored_results(tmp_path):
    results = short(seeds=2, slots=[20], policy=["retina", "cfaud"]).run(tmp_path, jobs=1)
    claims = STUDY.conclude(results, tmp_path)
    assert sorted(path.stem for path in tmp_path.glob("*.png")) == PLOTS
    assert list(STUDY.claims(ncs.load_results(tmp_path))) == list(claims.itertuples(index=False))
    for claim in claims.itertuples():
        assert ("--full" if claim.verdict == NOT_RUN else "Runs of 20 slots") in claim.measured

    summary = pd.read_csv(tmp_path / "summary.csv")
    ideal, finite = (summary[summary.backhaul == link] for link in (BASE.backhaul, FINITE.backhaul))
    # With ideal links all 50 users ask in every slot, so the two ways to average agree.
    assert (ideal[ideal.share == 0].requests == 50 * 20).all()
    assert ideal[ideal.share == 0].slot_hit_ratio.tolist() == pytest.approx(ideal[ideal.share == 0].hit_ratio)
    assert (ideal.latency_mean == 0).all()
    assert (finite.latency_mean > 0).all()


@pytest.mark.parametrize(
    "settings",
    [
        {"policy": ["lru", "nocache"], "slots": [1]},
        {"policy": ["retina"], "cache": [0, "1%"], "backhaul": [1e6], "share": [1]},
        {"policy": ["Retina", "ucb"], "zipf": [1], "slots": [2, 4], "backhaul": ["ideal"], "share": [0]},
    ],
)
def test_other_settings_give_a_table_claims_and_plots(settings):
    results = short(**settings).run(jobs=1)
    assert len(STUDY.table(results)) == len(results)
    assert HOLDS not in {claim.verdict for claim in STUDY.claims(results)}  # one seed proves nothing
    assert sorted(STUDY.plots(results)) == PLOTS


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("policy", "retna", 'Did you mean "retina"'),
        ("backhaul", "fast", "backhaul"),
        ("backhaul", 0, "backhaul"),
        ("users", 0, "users is 0"),
        ("cache", "16 parsecs", "cache"),
        ("zipf", "steep", "zipf is 'steep'"),
        ("share", 70, "share is 70"),
        ("threshold", 90, "threshold is 90"),
        ("slots", 2.5, "slots is 2.5"),
    ],
)
def test_a_bad_setting_is_refused_before_anything_is_written(name, value, message, tmp_path):
    with pytest.raises(ncs.InputError, match=message):
        short(**{name: [value]}).run(tmp_path / "out", jobs=1)
    assert not (tmp_path / "out").exists()


def test_a_favoured_type_gets_its_share_and_zipfs_law_holds_within_each_part():
    # The bands are 10 wide, so contents 1 and 3 are of the second type. Their weights are 1/2 and 1/4.
    chances = setups.popularity(ncs.Catalog([10, 25, 90, 28]), zipf=1, share=0.9)
    assert chances == pytest.approx([0.1 * 3 / 4, 0.9 * 2 / 3, 0.1 / 4, 0.9 / 3])


def test_the_catalog_follows_the_seed_and_not_the_policy():
    def sizes(policy, seed):
        return setups.build(policy, *BASE, seed=seed).workload.catalog.sizes.tolist()

    assert sizes("retina", 1) == sizes("myopic", 1) != sizes("retina", 2)


def test_measures():
    def measured(count):
        """Slots of an hour, in which the hit ratio is 0, 0.001, 0.002 and so on."""
        n = np.arange(count)
        slots = pd.DataFrame({"time": 3600 * n, "length": 3600, "hit_ratio": n / 1000, "listed": 7})
        events = pd.DataFrame({"event": ["report", "fill", "requests"], "items": [600, 99, 400]})
        return setups.measure(SimpleNamespace(slots=slots, events=events))

    assert measured(500) == pytest.approx(
        {
            "slot_hit_ratio": 0.2495,
            "early_slots_hit_ratio": 0.0995,
            "early_hours_hit_ratio": 0.0365,
            "late_hit_ratio": 0.4495,
            "slot_length_mean": 3600,
            "listed_mean": 7,
            "control_items_mean": 2,
        }
    )
    assert np.isnan([measured(50)[f"early_{axis}_hit_ratio"] for axis in ("slots", "hours")]).all()


def verdicts(points, failed=()):
    """The verdicts on made-up runs of the whole grid. `points` gives a policy's hit ratio in a set-up."""
    grid = dict.fromkeys(
        (policy, setups.Setup(*(next(iter(part[name])) for name in setups.Setup._fields)))
        for part in STUDY.experiment(True)._parts
        for policy in part["policy"]
    )
    ratios = ["slot_hit_ratio", "early_slots_hit_ratio", "early_hours_hit_ratio", "late_hit_ratio"]
    outcomes = []
    for policy, setup in grid:
        for seed in range(3):
            # The seeds differ far more than the policies do, so only paired differences can tell them apart.
            figures = dict.fromkeys(ratios, (points(policy, setup) + 20 * seed) / 100)
            figures |= {"backhaul_ratio": 1.2, "listed_mean": 100, "control_items_mean": 1000}
            labels = {"policy": policy, **setup._asdict()}
            broke = policy in failed
            outcomes.append(Outcome(labels, seed, {} if broke else figures, error="broke" * broke))
    return {claim.claim: claim.verdict for claim in STUDY.claims(ncs.Results(outcomes))}


def as_the_paper_says(policy, setup):
    level = {"oracle": 45, "retina": 30, "f-ucb": 29, "cfaud": 26, "t-ucb": 26, "ucb": 25, "ucb-cs": 25}
    level |= {"epsilon-greedy": 23, "sccp": 21, "myopic": 19}
    return level.get(policy, 0) + 10 * setup.zipf + {"10%": 3, "15%": 6}.get(setup.cache, 0)


@pytest.fixture(scope="module")
def agreeing():
    return verdicts(as_the_paper_says)


def test_the_full_grid_has_the_runs_for_every_claim(agreeing):
    assert NOT_RUN not in agreeing.values()


def test_verdicts_follow_the_figures(agreeing):
    opposed = verdicts(lambda policy, setup: 100 - as_the_paper_says(policy, setup))
    of_order = [claim for claim in agreeing if claim.startswith(("Fig. 4", "Fig. 5")) and "size" not in claim]
    of_order += [claim for claim in agreeing if "beat" in claim or "converge" in claim or "helps" in claim]
    assert {agreeing[claim] for claim in of_order} == {HOLDS}
    assert {opposed[claim] for claim in of_order} == {FAILS}
    # The lead is 4 at every Zipf exponent, 1,000 items are over 3 (U + c), and 1.2 is more traffic.
    assert agreeing["Fig. 6: RETINA's lead over CFAUD at Zipf 0"] == PARTLY
    assert agreeing["Fig. 6: RETINA and CFAUD are level at Zipf 1"] == FAILS
    assert agreeing["Section IV: control messages grow as users plus cached contents"] == FAILS
    assert agreeing["Section III: the design cuts backhaul traffic"] == FAILS


def test_a_claim_whose_runs_failed_is_not_run():
    found = verdicts(as_the_paper_says, failed=["oracle"])
    assert found["Fig. 4: Optimal is best"] == NOT_RUN
    assert found["Fig. 4: Myopic is worst"] == HOLDS
