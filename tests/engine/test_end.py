"""The end of a run, requests that never finish, and the warm-up."""

import math

import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache, Static
from tests.support import (
    Scripted,
    carried,
    latencies,
    link,
    one_cell,
    outcomes,
    replay,
    served,
    silence,
    slot_starts,
    speeds,
    staged,
    viewers,
)

EACH_SECOND = replay(*((time, time) for time in range(10)))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, 10),
        ({"duration": 100}, 10),
        ({"duration": 4.5}, 5),
        ({"duration": 4}, 4),
        ({"slot_length": 2.25, "max_slots": 2}, 5),
        ({"slot_length": 2, "max_slots": 2}, 4),
        ({"slot_length": 2, "max_slots": 2, "duration": 2.5}, 3),
        ({"slot_length": 2, "max_slots": 50}, 10),
    ],
)
def test_the_end_is_the_first_of_its_three_causes(run, options, expected):
    assert run(one_cell(), EACH_SECOND, LRU(), **options).summary.requests == expected


def test_a_run_with_no_end_is_an_error(run):
    with pytest.raises(ncs.InputError, match="duration"):
        run(one_cell(), viewers(), LRU())


def test_no_viewer_asks_at_the_end_or_after(run):
    assert run(one_cell(), viewers(viewing=5), LRU(), duration=15).requests.time.tolist() == [0, 5, 10]


def test_open_loop_users_ask_until_the_slowest_controller_is_done(run):
    # One slot ends at 2 s in "a", and at 3 + 3 + 2 s in "b".
    network = one_cell()
    network.add_station("b", backhaul=link(delay=3))
    result = run(network, EACH_SECOND, Scripted([]), slot_length=2, max_slots=1)
    assert result.summary.requests == result.slots.requests.sum() == 8
    assert slot_starts(result) == [0]


def test_requests_under_way_are_finished(run):
    result = run(one_cell(backhaul=link(1, 1, "fifo")), EACH_SECOND, NoCache(), duration=2.5)
    assert latencies(result) == [12, 21, 30]
    assert result.summary.backhaul_bytes == carried(result, "macro", "a") == 30


def test_a_fill_that_a_request_waits_for_is_finished(run):
    result = run(one_cell(10, link(1)), staged((1, 0)), Scripted([0]), slot_length=5)
    assert served(result) == [("delayed_hit", "a", 9)]
    assert result.summary.fill_bytes == 10


def test_a_users_process_does_not_keep_the_run_going(run):
    ticks = []

    def clock(sim):
        while True:
            ticks.append(sim.env.now)
            yield sim.env.timeout(4)

    run(one_cell(backhaul=link(1)), EACH_SECOND, LRU(), processes=[clock])
    assert ticks == [0, 4, 8]


@pytest.mark.parametrize("queue", ["shared", "fifo"])
@pytest.mark.parametrize("dead", [0, speeds([0, 1], [0, 0], period=2)], ids=["constant", "series"])
def test_a_request_that_can_never_finish_is_counted_and_has_no_latency(run, queue, dead):
    network = one_cell(10, link(dead, queue=queue), link(5))
    result = run(network, replay((0, "x"), (1, "x"), (9, "h")), Static({"a": ["h"]}))
    assert outcomes(result) == ["unfinished", "unfinished", "hit"]
    assert result.requests.latency.isna().tolist() == [True, True, False]
    figures = ["requests", "unfinished", "hit_ratio", "latency_mean", "latency_p99", "backhaul_bytes"]
    assert result.summary[figures].tolist() == [3, 2, 1 / 3, 2, 2, 0]


def test_a_viewer_whose_content_never_comes_never_asks_again(run):
    summary = run(one_cell(backhaul=link(0)), viewers(), LRU(), max_slots=5).summary
    assert (summary.requests, summary.unfinished) == (1, 1)
    assert math.isnan(summary.latency_mean)


def test_a_blocking_fill_that_never_ends_stops_at_the_duration(run):
    result = run(one_cell(10, link(0)), viewers(), Scripted([0]), duration=50, fills="blocking")
    assert result.summary[["requests", "fill_bytes"]].tolist() == [0, 0]


def test_a_run_with_no_requests_has_no_ratios(run):
    summary = run(one_cell(), silence(10), LRU(), duration=5).summary
    assert summary.requests == 0
    assert pd.isna(summary[["hit_ratio", "byte_hit_ratio", "latency_p50", "backhaul_ratio"]]).all()


def test_warm_up_requests_change_caches_and_are_left_out_of_every_figure(run):
    network = one_cell(20, link(10, cost=5), link(cost=1))
    result = run(network, replay((0, "x"), (5, "x"), (6, "y")), LRU(), warmup=5, slot_length=2.5)
    assert served(result) == [("hit", "a", 0), ("miss", "origin", 1)]
    figures = ["requests", "hit_ratio", "latency_mean", "backhaul_bytes", "backhaul_ratio", "cost"]
    assert result.summary[figures].tolist() == [2, 0.5, 0.5, 10, 0.5, 7]
    assert (carried(result, "macro", "a"), carried(result, "a", "users")) == (10, 20)
    assert slot_starts(result) == [5]
    assert result.links.time.min() == result.events.time.min() == 5


def test_a_warm_up_request_still_takes_capacity_and_can_be_joined(run):
    result = run(one_cell(20, link(1, queue="fifo")), replay((0, "x"), (6, "x"), (7, "y")), LRU(), warmup=5)
    assert served(result) == [("delayed_hit", "a", 4), ("miss", "origin", 13)]
    assert result.summary.backhaul_bytes == 10


@pytest.mark.parametrize("fills", ["background", "blocking", "instant"])
def test_warm_up_fills_are_left_out(run, fills):
    options = {"slot_length": 10, "max_slots": 3, "warmup": 5, "fills": fills}
    result = run(one_cell(30, link(10)), silence(10, 20), Scripted([0], [0, 1]), **options)
    assert result.summary.fill_bytes == result.slots.fill_bytes.sum() == 20


def test_stalls_in_the_warm_up_are_left_out(run):
    network = one_cell(10, link(1))
    assert run(network, viewers(viewing=5), LRU(), max_slots=4).summary.stall_mean == pytest.approx(5 / 3)
    assert run(network, viewers(viewing=5), LRU(), max_slots=4, warmup=1).summary.stall_mean == 0


def test_what_came_down_the_backhaul_counts_though_the_request_is_unfinished(run):
    result = run(one_cell(10, link(10), link(0)), replay((0, "x")), LRU())
    assert result.summary.backhaul_bytes == carried(result, "macro", "a") == 10
