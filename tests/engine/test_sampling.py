"""Sampling and scaling measured links."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.model.series import Bandwidth, Latency
from netcachesim.policies import LRU, NoCache
from tests.support import link, one_cell, replay, speeds

RAMP = Latency(np.arange(100), np.arange(1, 101) / 1000)
"""The round trip is 1 ms in the first second, and so on up to 100 ms."""


def round_trips(run, series, stations="a", policy=None, seed=0, seconds=300):
    """In ms, for each station: what a request meets in each second."""
    network = ncs.Network()
    for name in stations:
        network.add_station(name, backhaul=link(delay=series))
    demand = replay(*((time, time, name) for time in range(seconds) for name in stations))
    requests = run(network, demand, policy or NoCache(), seed).requests
    return {name: (1000 * rows.latency).round().to_numpy() for name, rows in requests.groupby("station")}


def test_in_order_every_link_follows_the_series_from_its_start(run):
    for trips in round_trips(run, RAMP, "ab").values():
        assert trips.tolist() == 3 * list(range(1, 101))


def test_each_link_starts_at_its_own_offset(run):
    trips = round_trips(run, RAMP.sampled("offset"), "ab")
    assert trips["a"][0] != trips["b"][0]
    assert all((np.diff(each) % 100 == 1).all() for each in trips.values())


@pytest.mark.parametrize("how", [("offset",), ("independent",), ("blocks", 10)])
def test_the_seed_decides_and_neither_the_policy_nor_another_station_does(run, how):
    series = RAMP.sampled(*how)
    first = round_trips(run, series, seconds=30)["a"].tolist()
    assert round_trips(run, series, "ba", LRU(), seconds=30)["a"].tolist() == first
    assert round_trips(run, series, seed=1, seconds=30)["a"].tolist() != first


@pytest.mark.parametrize("queue", ["fifo", "shared"])
def test_a_whole_period_takes_as_long_from_any_offset(run, queue):
    rate = speeds([0, 1, 3], [4, 1, 2], period=5).sampled("offset")
    for seed in range(3):
        result = run(one_cell(backhaul=link(rate, queue=queue)), replay((0, "x"), size=20), NoCache(), seed)
        assert result.summary.latency_mean == pytest.approx(10)


@pytest.mark.parametrize("how", [("independent",), ("blocks", 2.5), ("blocks", 0.1), ("blocks", 10)])
def test_drawing_keeps_the_share_of_time_at_each_value(how):
    drawn = ncs.Series([0, 1, 4], [5, 0, 7], 10).sampled(*how).drawn(np.random.default_rng(0))
    shares = [drawn.lengths[drawn.values == value].sum() / drawn.period for value in (5, 0, 7)]
    assert shares == pytest.approx([0.1, 0.3, 0.6], abs=0.01)


@pytest.mark.parametrize(("how", "kept"), [(("independent",), 0.01), (("blocks", 20), 0.95)])
def test_blocks_keep_neighbours_together_and_independent_draws_do_not(how, kept):
    # One second in 20 ends in another block. By chance, one step in 100 is followed by its successor.
    drawn = RAMP.sampled(*how).drawn(np.random.default_rng(0))
    values = drawn.values[drawn.times.searchsorted(np.arange(20_000) + 0.5) - 1]
    assert np.mean(np.diff(1000 * values).round() % 100 == 1) == pytest.approx(kept, abs=0.005)


def test_scaling_sets_the_mean_over_time_and_leaves_the_original(run):
    measured = Bandwidth([0, 1], [1e6, 3e6], period=4)
    assert measured.scaled("5 Mb/s").values.tolist() == [2e6, 6e6]
    assert measured.mean == 2.5e6
    assert ncs.Link(delay=RAMP.sampled().scaled("80 ms")).mean_delay == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (lambda: RAMP.sampled("ofset"), 'Did you mean "offset"'),
        (lambda: RAMP.sampled("blocks"), "Give block="),
        (lambda: RAMP.sampled("blocks", "1 h"), "lasts 100 s"),
        (lambda: RAMP.scaled("5 Mb/s"), "mean"),
        (lambda: Bandwidth([0], [0]).scaled(1), "zero throughout"),
    ],
)
def test_bad_sampling_is_refused(wrong, message):
    with pytest.raises(ncs.InputError, match=message):
        wrong()


@pytest.mark.parametrize("seed", range(4))
def test_transfers_share_a_link_that_starts_at_an_offset(run, seed):
    """A period carries 20 bytes in 10 s from any offset. A shared link ends when its work does."""
    network = one_cell(0, link(speeds([0, 5], [1, 3], 10).sampled("offset")))
    requests = run(network, replay((0, "x"), (1, "y"), size=20), NoCache(), seed).requests
    assert (requests.time + requests.latency).max() == pytest.approx(20)
