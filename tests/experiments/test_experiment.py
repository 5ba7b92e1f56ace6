import json
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import netcachesim as ncs


def builder():
    """A closure, which reaches a worker by value as a function in a user's script does."""

    def build(policy, cache=2, seed=0):
        if cache == 13:
            raise RuntimeError("unlucky")
        net = ncs.Network()
        net.add_station("a", cache, backhaul=ncs.Link(rate=800))
        net.add_users(2, ["a"])
        workload = ncs.workloads.Poisson(ncs.Catalog.uniform(20, 1, 3, seed), ncs.Zipf(1), rate=1)
        return ncs.Scenario(net, workload, ncs.policies.by_name(policy), duration=50, slot_length=10)

    return build


build = builder()
GRID = {"policy": ["lru", "retina"], "cache": [2, 5]}


def test_each_row_is_the_run_that_it_names():
    summary = ncs.Experiment(build, GRID, seeds=[4, 7]).run(jobs=1).summary
    assert list(summary.columns[:4]) == ["policy", "cache", "seed", "requests"]
    assert len(summary) == 8
    for row in summary.itertuples():
        alone = build(row.policy, row.cache, row.seed).run(row.seed).summary
        assert (row.hits, row.latency_p95) == (alone["hits"], alone["latency_p95"])


def test_the_numbers_are_the_same_wherever_they_are_run():
    experiment = ncs.Experiment(build, GRID, seeds=2)
    here = experiment.run(jobs=1).summary
    pd.testing.assert_frame_equal(experiment.run(jobs=2).summary, here)
    with ThreadPoolExecutor(2) as pool:
        pd.testing.assert_frame_equal(experiment.run(executor=pool).summary, here)


def test_stored_results_open_whole(tmp_path):
    results = ncs.Experiment(build, GRID, 2, measure=lambda r: {"slots": len(r.slots)}).run(tmp_path, jobs=1)
    loaded = ncs.load_results(tmp_path)
    pd.testing.assert_frame_equal(loaded.summary, results.summary)
    for name in ("slots", "links", "events"):
        pd.testing.assert_frame_equal(
            loaded.table(name, policy="retina"), results.table(name, policy="retina")
        )
    assert pd.read_csv(tmp_path / "summary.csv").slots.tolist() == [5] * 8


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "results.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(ncs.InputError, match="Upgrade"):
        ncs.load_results(tmp_path)


def test_a_failing_run_spoils_no_other():
    with pytest.warns(UserWarning, match="1 of 2 runs failed"):
        results = ncs.Experiment(build, {"policy": "lru", "cache": [13, 2]}).run(jobs=1)
    assert results.summary.error.tolist() == ["RuntimeError: unlucky", ""]
    assert results.summary.requests.notna().tolist() == [False, True]


def test_a_list_of_grids_runs_each_point_once():
    grid = [{"policy": ["lru", "fifo"], "cache": 2}, {"policy": "lru", "cache": [2, 3]}]
    summary = ncs.Experiment(build, grid).run(jobs=1).summary
    assert summary[["policy", "cache"]].values.tolist() == [["lru", 2], ["fifo", 2], ["lru", 3]]


def test_a_label_is_never_a_formula_in_a_spreadsheet(tmp_path):
    ncs.Experiment(build, {"policy": {"=1+1": "lru", "-5": "fifo"}}).run(tmp_path, jobs=1)
    assert pd.read_csv(tmp_path / "summary.csv").policy.tolist() == ["'=1+1", "-5"]
    assert ncs.load_results(tmp_path).summary.policy.tolist() == ["=1+1", "-5"]


@pytest.mark.parametrize(
    ("grid", "seeds", "message"),
    [
        ({"policy": "lru", "cach": [1]}, 1, '"cach" is unknown. Did you mean "cache"'),
        ({"cache": [1]}, 1, '"policy" has no value'),
        ({"policy": []}, 1, "is empty"),
        ({"policy": [ncs.policies.LRU(), ncs.policies.LRU()]}, 1, "two values called 'LRU'"),
        ({"policy": "lru", "seed": [1]}, 1, "Use seeds="),
        ({"policy": "lru"}, [1, 1], "none twice"),
        ({"policy": "lru", "cache": [1, "2 mb"]}, 1, "bits or bytes"),
    ],
)
def test_bad_input_is_found_before_anything_is_written(tmp_path, grid, seeds, message):
    with pytest.raises(ncs.InputError, match=message):
        ncs.Experiment(build, grid, seeds).run(tmp_path / "out")
    assert not (tmp_path / "out").exists()
