"""`replay` on a backbone, on real sites, and on sampled links."""

from pathlib import Path

import pandas as pd
import pytest

SAMPLES = Path(__file__).parents[2] / "topologies"
CAMPUS, SITES = ("--topology", SAMPLES / "campus.csv"), ("--sites", SAMPLES / "sites.csv")


@pytest.fixture
def replay(cli):
    """One content of 1 MB, asked for twice."""
    Path("trace.csv").write_text("time,content,size\n0,a,1000000\n100,a,1000000\n")
    return lambda *flags: cli("replay", "trace.csv", "--cache", "1MB", "--jobs", 1, "--out", "out", *flags)


def latencies():
    return pd.read_csv("out/summary.csv").latency_mean.tolist()


def test_a_backbone_by_hand(replay):
    ended = replay(*CAMPUS, "--origin", "gateway", "--users-at", "south hall", "--cache-at", "labs")
    # 40 ms at 200 Mb/s, after round trips of 2 × (1.2 + 0.6) ms and then of 2 × 1.2 ms.
    assert (ended.status, latencies()) == (0, [pytest.approx(0.043)])
    assert "delays: 6 as stated" in ended.out


def test_the_default_origin_is_stated_and_a_backhaul_replaces_the_rates(replay):
    ended = replay(*CAMPUS, "--users-at", "gateway", "--backhaul", "8Mb/s")
    assert 'the origin is at "library"' in ended.out
    assert latencies() == [pytest.approx(1.0008 / 2)]


def test_sites_with_a_file_of_users(replay):
    Path("users.csv").write_text("lon,lat\n11.0001,48.0001\n")
    ended = replay(*SITES, "--users", "users.csv", "--radius", "50m", "--latency", "10ms")
    assert (ended.status, latencies()) == (0, [pytest.approx(0.01)])


def test_sampling_makes_seeds_differ_and_scaling_sets_the_mean(replay):
    # Scaled, the rate is 4 Mb/s and 12 Mb/s in turn, and a miss takes from 2/3 s to 2 s.
    Path("rate.csv").write_text("time,rate_mbps\n0,1\n10,3\n20,3\n")
    replay("--backhaul", "rate.csv", "--backhaul-mean", "8Mb/s", "--sampling", "offset", "--seeds", 8)
    assert (min(latencies()), max(latencies())) == pytest.approx((1 / 3, 1))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((*CAMPUS, *SITES), "--topology and --sites each"),
        (("--radius", "5m"), "--radius has no meaning without --sites"),
        ((*SITES, "--cache-at", "a"), "--cache-at has no meaning without --topology"),
        (("--backhaul", "1Mb/s", "--sampling", "offset"), "--sampling has no meaning"),
        ((*CAMPUS, "--origin", "gatway"), 'Did you mean "gateway"'),
        ((*SITES, "--users", "0"), "--users is 0"),
        (("--sites", "bare.csv"), "(--network-columns latitude=0,longitude=1)"),
    ],
)
def test_bad_input_is_one_line(replay, flags, words):
    Path("bare.csv").write_text("48.2,11.5\n48.1,11.6\n")
    ended = replay(*flags)
    assert (ended.status, len(ended.err.splitlines())) == (2, 1)
    assert words in ended.err
