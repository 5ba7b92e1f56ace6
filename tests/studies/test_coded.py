import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.experiments.runs import Outcome
from netcachesim.model.layout import Layout
from netcachesim.studies.coded import STUDY, setups
from netcachesim.studies.coded.setups import BASE, DENSE, JOINT, LEARNING, SPARSE, UNIT
from netcachesim.studies.coded.watched import Watched
from netcachesim.studies.study import FAILS, HOLDS, NOT_RUN


def short(seeds=1, **settings):
    return STUDY.experiment(False).changed({"slots": [3], "contents": [8]} | settings, seeds)


def test_the_study_writes_its_files_and_concludes_alike_from_stored_results(tmp_path):
    results = short(2, contents=[30], degree=[2], zipf=[2], backhaul=["ideal"]).run(tmp_path, jobs=1)
    claims = STUDY.conclude(results, tmp_path)
    assert sorted(path.stem for path in tmp_path.glob("*.png")) == ["joint-gain", "reward-by-slot"]
    assert list(STUDY.claims(ncs.load_results(tmp_path))) == list(claims.itertuples(index=False))
    assert len(STUDY.table(results)) == 3
    assert set(claims.verdict) > {NOT_RUN}
    for claim in claims.itertuples():
        assert ("--full" if claim.verdict == NOT_RUN else "Runs of 3 slots") in claim.measured


def test_other_policies_give_a_table_and_a_plot_and_no_verdict():
    results = short(policy=["nocache", "oracle"], degree=[1], zipf=[1], backhaul=["1 Mb/s"]).run(jobs=1)
    assert STUDY.table(results).served.tolist()[0] == "0.0"
    assert {claim.verdict for claim in STUDY.claims(results)} == {NOT_RUN}
    assert list(STUDY.plots(results)) == ["reward-by-slot"]


@pytest.mark.parametrize(
    ("name", "value"), [("degree", 6), ("backhaul", 0), ("exponent", "known"), ("contents", 0)]
)
def test_bad_settings_are_named(name, value):
    with pytest.raises(ncs.InputError, match=name):
        short(**{name: [value]}).run(jobs=1)


@pytest.mark.parametrize("degree", [1, 2, 4.7, 5])
def test_the_mean_degree(degree):
    degrees = [
        len(reach) for seed in range(40) for reach in setups.overlapping_cells(degree, ncs.Link(), seed).users
    ]
    assert np.mean(degrees) == pytest.approx(degree, abs=0.1)


@pytest.mark.parametrize("policy", LEARNING)
def test_the_engine_serves_and_reports_what_the_placements_imply(policy, monkeypatch):
    """The paper's model, worked out from the placements and requests alone."""
    scenario = setups.build(policy, *DENSE._replace(zipf=0.8, degree=3, slots=12), seed=1)
    demands, reports = [], []
    start, observe = Watched.start, type(scenario.policy.learner).observe
    monkeypatch.setattr(Watched, "start", lambda *a: demands.append(start(*a)) or demands[-1])
    monkeypatch.setattr(
        type(scenario.policy.learner), "observe", lambda *a: reports.append(a[1]) or observe(*a)
    )
    result = scenario.run(1)

    held, sizes = np.array(demands[-1].held), scenario.workload.catalog.sizes
    reach = np.array(
        [[name in near for name in scenario.network.stations] for near in scenario.network.users]
    )
    served, seen = np.zeros(12), np.zeros(held.shape)
    for time, user, content in result.requests[["time", "user", "content"]].itertuples(index=False):
        slot = round(time / setups.SLOT_LENGTH)
        served[slot] += min(1, reach[user] @ held[:, slot, content]) * sizes[content] / UNIT
        seen[:, slot, content] += reach[user] & (held[:, slot, content] > 0)
    assert setups.served(result.slots).tolist() == pytest.approx(served)
    reported = [sum(report.requests.sum(axis=0) for report in reports if report.slot == t) for t in range(11)]
    assert (reported == seen.sum(axis=0)[:11]).all()


def test_the_observer_by_hand():
    net = ncs.Network()
    net.add_station("a", 9), net.add_station("b", 9)
    net.add_users(1, ["a", "b"]), net.add_users(1, ["b"])
    observer = Watched(ncs.Catalog([2, 4]), {"a": [1, 0], "b": [0, 1]}).start(Layout(net, 6), 0)
    (
        observer.decided(0, 0, np.array([1, 0]), {}, True),
        observer.decided(1, 0, np.array([0.5, 0.25]), {}, True),
    )
    observer.ask(np.arange(2), 0, 0)
    # In reach are 3 + 1 and 1 + 1 bytes, of which 1 is spare. The estimates are (1, 0) and (0.5, 0.5).
    assert observer.totals() == pytest.approx({"expected_bytes": 3, "replicated": 1 / 6, "disagreement": 0.5})


@pytest.mark.parametrize(
    ("setup", "joint", "claim", "verdict"),
    [
        (BASE, 101, "Fig. 2: joint coded placement beats both local schemes", HOLDS),
        (BASE, 101, "Fig. 2: that advantage is clear (over 2 %)", FAILS),
        (BASE, 103, "Fig. 2: that advantage is clear (over 2 %)", HOLDS),
        (SPARSE, 99, "Fig. 3: when sparse, local learning has an edge", HOLDS),
        (SPARSE, 101, "Fig. 3: when sparse, local learning has an edge", FAILS),
        (SPARSE, 97, "Fig. 3: when sparse, the rewards are alike (within 2 %)", FAILS),
        (DENSE, 101, "Fig. 4: when dense, the joint and local schemes are close (within 2 %)", HOLDS),
        (DENSE, 99, "Fig. 4: when dense, the joint scheme is ahead", FAILS),
    ],
)
def test_verdicts_follow_the_figures(setup, joint, claim, verdict):
    results = ncs.experiments.Results(
        [
            Outcome({"policy": name, **setup._asdict()}, seed, {"served_late": level * (seed + 1)}, {}, "")
            for name, level in (dict.fromkeys(LEARNING, 100) | {JOINT: joint}).items()
            for seed in range(3)
        ]
    )
    assert pd.DataFrame(STUDY.claims(results)).set_index("claim").verdict[claim] == verdict
