"""The summary and the four tables, on runs that are worked out by hand."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache
from tests.support import Scripted, link, one_cell, replay, speeds, staged


@pytest.fixture(scope="module")
def mixed(run):
    """A miss of 4 s, a delayed hit of 3 s, a neighbour hit of 1 s, a hit, and a miss of 6 s."""
    network = ncs.Network(core=link(cost=100))
    for name in "ab":
        network.add_station(name, 100, backhaul=link(5, 1, cost=10), radio=link(cost=0.5))
        network.add_users(1, name)
    network.connect("a", "b", link(delay=0.5, cost=2))
    trace = replay((0, "x"), (1, "x"), (5, "x", "b"), (6, "x"), (14, "y"), size={"x": 10, "y": 20})
    return run(network, trace, LRU(), slot_length=8)


def test_the_summary(mixed):
    expected = {
        "requests": 5,
        "hits": 1,
        "partial_hits": 0,
        "delayed_hits": 1,
        "neighbour_hits": 1,
        "misses": 2,
        "unfinished": 0,
        "hit_ratio": 1 / 5,
        "byte_hit_ratio": 10 / 60,
        "latency_mean": 14 / 5,
        "latency_p50": 3,
        "latency_p95": 5.6,
        "latency_p99": 5.92,
        "backhaul_bytes": 30,
        "fill_bytes": 0,
        "backhaul_ratio": 30 / 60,
        "cost": 2 * 110 + 2 + 5 * 0.5,
    }
    assert mixed.summary[list(expected)].to_dict() == pytest.approx(expected)
    assert np.isnan(mixed.summary.stall_mean)


def test_the_requests(mixed):
    assert mixed.requests.to_dict("list") == {
        "time": [0, 1, 5, 6, 14],
        "user": [0, 0, 1, 0, 0],
        "station": ["a", "a", "b", "a", "a"],
        "content": ["x", "x", "x", "x", "y"],
        "size": [10, 10, 10, 10, 20],
        "outcome": ["miss", "delayed_hit", "neighbour_hit", "hit", "miss"],
        "source": ["origin", "a", "a", "a", "origin"],
        "latency": [4, 3, 1, 0, 6],
    }


def test_the_slots(mixed):
    columns = ["station", "slot", "time", "length", "requests", "hits", "bytes", "backhaul_bytes"]
    assert mixed.slots[columns].to_numpy().tolist() == [
        ["a", 0, 2, 8, 3, 1, 30, 10],
        ["b", 0, 2, 8, 1, 0, 10, 0],
        ["a", 1, 12, 8, 1, 0, 20, 20],
        ["b", 1, 12, 8, 0, 0, 0, 0],
    ]


def test_the_bytes_on_each_link(mixed):
    totals = mixed.links.groupby(["source", "target"]).bytes.sum()
    assert totals[totals > 0].to_dict() == {
        ("origin", "macro"): 30,
        ("macro", "a"): 30,
        ("a", "b"): 10,
        ("a", "users"): 50,
        ("b", "users"): 10,
    }


def test_requests_are_listed_in_order_of_asking_not_of_finishing(run):
    trace = replay((0, "long"), (1, "short"), size={"long": 100, "short": 1})
    assert run(one_cell(0, link(1)), trace, NoCache()).requests.content.tolist() == ["long", "short"]


def test_fills_are_listed_in_the_slot_that_they_belong_to(run):
    trace = staged(sizes=[10, 20], end=25)
    slots = run(one_cell(20, link(10)), trace, Scripted([0], [0], [1]), slot_length=10).slots
    assert slots.fill_bytes[slots.station == "a"].tolist() == [10, 0, 20]


def over_time(result, column):
    rows = result.links[(result.links.source == "macro") & (result.links.target == "a")]
    return rows[column] @ rows.length


@pytest.mark.parametrize(("queue", "waiting"), [("fifo", 1 + 1.5), ("shared", 1.5 + 1.5)])
def test_utilisation_and_queue_length_add_up_to_the_time_spent(run, queue, waiting):
    result = run(one_cell(0, link(10, queue=queue)), staged((3, 0), (3.5, 1), end=10), NoCache())
    assert over_time(result, "utilisation") == pytest.approx(2)
    assert over_time(result, "queue_length") == pytest.approx(waiting)
    busy = result.links[result.links.utilisation > 1e-9]
    assert (busy.time + busy.length).min() > 3
    assert busy.time.max() < 5


def test_a_transfer_that_is_stalled_stays_in_the_queue(run):
    network = one_cell(0, link(speeds([0, 1, 2], [10, 0, 20], period=3)))
    result = run(network, staged((0, 0), sizes=[20], end=10), NoCache())
    assert over_time(result, "queue_length") == pytest.approx(2.5)


def test_a_run_that_keeps_no_requests_gives_the_same_figures(run):
    workload = ncs.workloads.Poisson(ncs.Catalog.uniform(50, 1, 20), ncs.Zipf(0.8), rate=1)
    parts = one_cell(100, link(20, 0.1), link(100, 0.01)), workload, LRU()
    kept, lean = (run(*parts, duration=3000, slot_length=500, keep_requests=keep) for keep in (True, False))
    percentiles = ["latency_p50", "latency_p95", "latency_p99"]
    assert lean.summary[percentiles].tolist() == pytest.approx(kept.summary[percentiles].tolist(), rel=0.001)
    assert lean.summary.drop(percentiles).equals(kept.summary.drop(percentiles))
    assert all(getattr(lean, name).equals(getattr(kept, name)) for name in ("slots", "links", "events"))
    with pytest.raises(ncs.InputError, match="keep_requests=True"):
        _ = lean.requests
