import pandas as pd

import netcachesim as ncs
from netcachesim.experiments.runs import Outcome
from netcachesim.studies.league import STUDY
from netcachesim.studies.league.setups import POLICIES, build


def test_ranks_and_verdicts_follow_the_figures_and_oracles_do_not_compete():
    levels = {"belady": 0.9, "lru": 0.3, "fill-aware": 0.5, "fill-aware-bytes": 0.2}
    outcomes = []
    for policy, level in levels.items():
        for seed in range(3):
            hits = level + seed / 100
            figures = {
                "hit_ratio": hits,
                "backhaul_ratio": 1 - hits,
                "latency_mean": 0.0,
                "oracle": policy == "belady",
            }
            outcomes.append(Outcome({"workload": "zipf", "policy": policy}, seed, figures))
    results = ncs.Results(outcomes)
    table = STUDY.table(results)
    assert table.policy.tolist() == ["fill-aware", "lru", "fill-aware-bytes", "belady"]
    assert table["backhaul rank"].tolist()[:3] == [1, 2, 3]
    assert table["latency rank"].isna().all()
    assert [claim.verdict for claim in STUDY.claims(results)] == ["holds", "fails", "not run"]


def test_every_policy_meets_the_same_requests():
    requests = {
        build(policy, "crowds", "limited", 0, requests=400).run().summary.requests for policy in POLICIES
    }
    assert len(requests) == 1


def test_the_study_runs_on_a_users_trace(cli, tmp_path):
    (tmp_path / "log.csv").write_text("time,content\n" + "".join(f"{t},c{t % 3}\n" for t in range(600)))
    settings = ["workload=log.csv", "policy=lru,fill-aware", "cache=2MB"]
    ended = cli(
        "run", "league", *(f"--set={each}" for each in settings), "--seeds", 2, "--jobs", 1, "--out", "o"
    )
    summary = pd.read_csv("o/summary.csv").query("backhaul == 'ideal'").groupby("policy").hits.max()
    # LRU never hits on a cycle of three. From the second slot on, FillAware holds two of them.
    assert (ended.status, summary["lru"]) == (0, 0)
    assert 260 <= summary["fill-aware"] <= 270
    assert (tmp_path / "o/report.html").exists()
