import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

SCRIPT = """
import netcachesim as ncs

def build(policy, cache=1):
    if cache == 13:
        raise RuntimeError("unlucky")
    net = ncs.Network()
    net.add_station("north", cache, backhaul=ncs.Link(rate="1 Mb/s"))
    net.add_users(1, ["north"])
    workload = ncs.workloads.Poisson(ncs.Catalog.equal(5, 1), ncs.Zipf(1), rate=1)
    return ncs.Scenario(net, workload, policy, duration=20)

experiment = ncs.Experiment(build, {"policy": {"[bold]a": ncs.policies.LRU(), "b": ncs.policies.FIFO()}}, 1)
"""


@pytest.fixture(autouse=True)
def files(cli):
    Path("trace.csv").write_text("time,content\n0,a\n10,b\n20,a\n30,a\n")
    Path("good.py").write_text(SCRIPT)
    Path("misspelt.py").write_text(SCRIPT.replace("rate=1)", "rat=1)"))
    Path("lost.py").write_text(SCRIPT.replace('["north"]', '["south"]'))
    Path("top.py").write_text("import netcachesim as ncs\nncs.Link(dellay=1)\n")
    Path("empty.py").write_text("")


def test_replay_by_hand(cli):
    options = ["--size", "1MB", "--cache", "2MB", "--backhaul", "8Mb/s", "--latency", "50ms", "--out", "o"]
    ended = cli("replay", "trace.csv", "--policy", "lru,nocache", "--jobs", 1, *options)
    summary = pd.read_csv("o/summary.csv").set_index("policy")
    assert ended.status == 0
    assert summary.hits.to_dict() == {"lru": 2, "nocache": 0}
    assert summary.latency_mean.to_dict() == pytest.approx({"lru": 1.1 / 2, "nocache": 1.1})
    assert "50.0%" in ended.out
    assert "0.550 s" in ended.out


def test_run_takes_seeds_and_settings(cli):
    ended = cli("run", "good.py", "--seeds", 2, "--set", "cache=1,3", "--set", "policy=[bold]a", "--jobs", 1)
    summary = pd.read_csv("results/good/summary.csv")
    assert ended.status == 0
    assert summary[["cache", "seed"]].values.tolist() == [[1, 0], [1, 1], [3, 0], [3, 1]]
    assert "[bold]a" in ended.out


def test_a_failed_run_gives_status_1_and_keeps_the_rest(cli):
    ended = cli("run", "good.py", "--set", "cache=1,13", "--out", "o", "--jobs", 1)
    assert ended.status == 1
    assert "cache=13, seed=0: RuntimeError: unlucky" in ended.err
    assert pd.read_csv("o/summary.csv").requests.notna().sum() == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("replay trace.csv --size 1MB --cache 2gb", "bits or bytes"),
        ("replay trace.csv --size 1MB --cache 2GB --backhaul 100MB", 'wrong unit "MB"'),
        ("replay trace.csv --size 1MB --cache 2GB --backhaul nowhere.csv", "nowhere.csv"),
        ("replay trace.csv --cache 2GB", "--size"),
        ("replay trace.csv --cache 2 --policy lru,retna", 'mean "retina"'),
        ("replay trace.csv --cache 2 --policy retina", "--slot"),
        ("replay trace.csv --cache 2 --stations 0", "--stations is 0"),
        ("replay trace.csv --cach 2", "--cach"),
        ("replay trace.csv", "--cache"),
        ("replay missing.csv --cache 2", "missing.csv"),
        ("run retna", 'mean "retina"'),
        ("run missing.py", "missing.py"),
        ("run empty.py", "no variable"),
        ("run top.py", "top.py, line 2: Link() got an unexpected keyword argument 'dellay'"),
        ("run misspelt.py", "'rat'"),
        ("run lost.py", 'station "south" is unknown'),
        ("run good.py --set cach=1", 'mean "cache"'),
        ("run good.py --set policy=c", 'policy "c" is unknown'),
        ("run good.py --set cache", "KEY=VALUE"),
        ("run good.py --seeds none", "--seeds"),
        ("run good.py --full", "--full"),
    ],
)
def test_bad_input_gives_one_line_and_status_2_and_writes_nothing(cli, arguments, message):
    before = set(Path().iterdir())
    ended = cli(*arguments.split(), "--out", "out")
    assert (ended.status, ended.out, ended.err.count("\n")) == (2, "", 1)
    assert message in ended.err
    assert set(Path().iterdir()) == before


def test_list_from_a_real_process():
    listed = subprocess.run([sys.executable, "-m", "netcachesim", "list"], capture_output=True, text=True)
    assert listed.returncode == 0
    assert {"retina", "lru", "cfaud"} <= set(listed.stdout.split())


def test_three_policies_on_a_real_trace_over_measured_links(cli, data):
    ended = cli(
        *("replay", data / "requests/movietweetings_100K_ratings.dat", "--size", "20MB", "--cache", "2GB"),
        *("--stations", 4, "--policy", "lru,lfu,retina", "--slot", "6h", "--out", "o"),
        *("--backhaul", data / "bandwidth/ATT-LTE-driving-2016.down"),
        *("--latency", data / "latency/centos-7.7_ping-hostname-O.out"),
    )
    summary = pd.read_csv("o/summary.csv")
    assert ended.status == 0
    assert summary.requests.tolist() == [100_000] * 3
    assert ((summary.backhaul_bytes - summary.fill_bytes) / 20e6).tolist() == pytest.approx(summary.misses)
