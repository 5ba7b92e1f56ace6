"""Shot noise, daily cycles, flash crowds and groups with their own tastes."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache, Oracle
from netcachesim.workloads import FlashCrowd, Poisson, ShotNoise, Viewers, daily_cycle
from tests.support import Runner, holdings, one_cell

simpy = Runner("simpy")
CATALOG = ncs.Catalog.equal(4, 1)


@pytest.mark.parametrize(("profile", "spread"), [("flat", 10 / 12**0.5), ("exponential", 10)])
def test_shot_noise_has_the_rate_of_births_times_volume_from_its_start(run, profile, spread):
    demand = ShotNoise(ncs.Catalog.equal(8000, 1), 20, 8, 10, profile, tail=None)
    requests = run(one_cell(users=3), demand, NoCache(), duration=200).requests
    assert len(requests) / 200 == pytest.approx(160, rel=0.05)
    assert (requests.time < 10).sum() / 10 == pytest.approx(160, rel=0.2)
    # A content's requests are spread as its profile is.
    by_content = requests.groupby("content").time
    whole = by_content.var()[by_content.min().between(30, 120)]
    assert whole.mean() ** 0.5 == pytest.approx(spread, rel=0.1)


def test_pareto_volumes_keep_their_mean():
    demand = ShotNoise(ncs.Catalog.equal(6000, 1), 20, 5, 1, tail=3)
    assert simpy(one_cell(), demand, NoCache(), duration=250).summary.requests == pytest.approx(
        25_000, rel=0.06
    )


def test_an_oracle_follows_shot_noise_and_beats_lru():
    demand = ShotNoise(ncs.Catalog.equal(400, 1), 0.5, 40, 20)
    oracle, lru = (
        simpy(one_cell(5), demand, p, duration=200, slot_length=1).summary for p in (Oracle(), LRU())
    )
    assert oracle.hit_ratio > lru.hit_ratio + 0.05


def test_a_catalog_that_would_run_out_is_refused():
    with pytest.raises(ncs.InputError, match=r"100 contents, and about 1,008 are born"):
        ncs.Scenario(one_cell(), ShotNoise(ncs.Catalog.equal(100, 1), 1, 5, 1), LRU(), duration=1000)


def test_requests_follow_the_daily_cycle(run):
    demand = Poisson(CATALOG, ncs.Zipf(0), 0.1, cycle=daily_cycle(0.8, peak="21 h"))
    times = run(one_cell(), demand, NoCache(), duration="2 d").requests.time
    edges = np.arange(0, 25, 6)
    expected = 2 * 360 * np.diff(edges + 0.8 * 24 / (2 * np.pi) * np.sin(2 * np.pi * (edges - 21) / 24))
    assert (np.abs(np.histogram(times / 3600 % 24, edges)[0] - expected) < 4 * np.sqrt(expected)).all()


def test_a_flash_crowd_comes_on_top_of_the_usual_requests(run):
    usual, crowded = (
        run(
            one_cell(users=5), Poisson(CATALOG, [1, 1, 1, 0], 1, crowds=crowds), NoCache(), duration=100
        ).requests
        for crowds in ([], [FlashCrowd(3, start=40, duration=10, rate=20)])
    )
    assert crowded.time[crowded.content != 3].tolist() == usual.time.tolist()
    extra = crowded.time[crowded.content == 3]
    assert extra.between(40, 50).all()
    assert len(extra) == pytest.approx(1000, abs=4 * 1000**0.5)


def test_an_oracle_sees_the_crowd_coming():
    probe, demand = holdings(35, 45, 55), Poisson(CATALOG, [1, 0, 0, 0], 1, crowds=[FlashCrowd(3, 40, 10, 2)])
    simpy(one_cell(1), demand, Oracle(), duration=60, slot_length=10, processes=[probe.process])
    assert probe.seen == [[0], [3], [0]]


@pytest.mark.parametrize(
    "workload", [lambda taste: Poisson(CATALOG, taste, 1), lambda taste: Viewers(CATALOG, taste, 8)]
)
def test_a_group_has_its_own_taste_and_the_others_that_of_their_home(run, workload):
    network = one_cell(1, users=2)
    students = network.add_users(3, "a")
    probe = holdings(5)
    demand = workload({"a": [1, 0, 0, 0], students: [0, 0, 1, 0]})
    requests = run(network, demand, Oracle(), duration=20, processes=[probe.process]).requests
    assert requests.groupby("user").content.unique().map(list).tolist() == [[0], [0], [2], [2], [2]]
    assert probe.seen == [[2]]
