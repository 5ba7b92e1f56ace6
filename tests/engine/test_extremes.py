"""Scenarios at the edge of what can be described, under every policy that can be asked for by name."""

import math

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, FixedSlots, Periodic, by_name, learners
from netcachesim.policies.registry import NAMED
from tests.support import link, one_cell, replay, silence, speeds

YEAR = 365 * 86_400
# These two refuse anything but their paper's demand and days.
ANYWHERE = [name for name in NAMED if name not in ("rolling-horizon-as-printed", "rh-one-step")]
every_policy = pytest.mark.parametrize(
    ("engine", "name"),
    [("simpy", name) for name in ANYWHERE] + [("compiled", name) for name in ("lru", "arc", "retina", "oga")],
)


def five_slots(engine, name, cache=20, contents=5, rate=1, speed=100):
    """Contents of 10 bytes. A miss costs 1, since some policies minimise costs."""
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(contents, 10), ncs.Zipf(0.8), rate)
    network = one_cell(cache, link(speed, cost=1))
    return ncs.Scenario(network, demand, by_name(name), 50, slot_length=10).run(engine=engine).summary


@every_policy
def test_no_requests(engine, name):
    summary = five_slots(engine, name, rate=0)
    assert summary.requests == 0
    assert math.isnan(summary.hit_ratio) and math.isnan(summary.latency_p99)
    assert summary.backhaul_bytes == summary.fill_bytes


@every_policy
def test_one_content(engine, name):
    summary = five_slots(engine, name, contents=1, speed=None)
    assert summary.requests == summary.hits + summary.partial_hits + summary.misses > 0
    # Each byte that was asked for was either held or fetched.
    fetched = summary.backhaul_bytes - summary.fill_bytes
    assert fetched == pytest.approx(10 * summary.requests * (1 - summary.byte_hit_ratio))


@every_policy
def test_a_cache_of_zero(engine, name):
    summary = five_slots(engine, name, cache=0, speed=None)
    assert summary.misses == summary.requests > 0
    assert (summary.fill_bytes, summary.backhaul_ratio) == (0, 1)


@every_policy
def test_a_link_that_is_down_for_ever(engine, name):
    summary = five_slots(engine, name, speed=0)
    assert summary.unfinished == summary.requests > 0
    assert (summary.hit_ratio, summary.backhaul_bytes) == (0, 0)
    assert math.isnan(summary.latency_mean)


@pytest.mark.parametrize("queue", ["fifo", "shared"])
@pytest.mark.parametrize("speed", [1e7, speeds([0, 1e-3], [1e7, 1e7], 2e-3)], ids=["steady", "series"])
def test_a_year_with_delays_of_microseconds(run, queue, speed):
    """A hit takes 2 µs, and a miss 2 + 4 + 1 µs. After a year the clock's step is 4 ns."""
    network = one_cell(10, link(speed, 2e-6, queue), link(delay=1e-6))
    days = np.arange(365)
    rows = [(time, day) for day in days for time in (day * 86_400, day * 86_400 + 1e-5)]
    result = run(network, replay(*rows), LRU())
    assert result.requests.outcome.tolist() == ["miss", "hit"] * 365
    assert result.requests.latency.tolist() == pytest.approx([7e-6, 2e-6] * 365, abs=2e-8)


def test_a_year_of_slots_does_not_drift(run):
    demand = ncs.workloads.Slotted(ncs.Catalog.equal(1, 10), ncs.Zipf(0), slot_length="1 d")
    result = run(one_cell(10, link(delay=1e-6), link(delay=1e-6)), demand, LRU(), duration=YEAR)
    # The report, the decision and the list take 1 µs each.
    expected = np.arange(365) * 86_400 + np.arange(1, 366) * 3e-6
    assert result.slots.time.tolist() == pytest.approx(expected, abs=1e-6, rel=0)
    assert (result.summary.misses, result.summary.hits) == (1, 364)


def test_delays_that_the_clock_would_lose_are_pointed_out():
    with pytest.warns(UserWarning, match=r"steps of 1\.2e-07 s, so delays of 1e-06 s are off"):
        ncs.Scenario(one_cell(10, link(delay=1e-6)), silence(10), LRU(), duration=2.0**29)


@pytest.mark.parametrize("size", [1e-12, 1e308])
def test_sizes_that_arithmetic_cannot_hold_are_refused(size):
    with pytest.raises(ncs.InputError, match=r"sizes\[1\] is 1e.*from 1e-06 to 1e\+24"):
        ncs.Catalog([1, size])


def test_endless_slots_and_requests_are_refused_before_the_run():
    hasty = Periodic(learners.Constant(), ncs.solvers.Greedy(), FixedSlots(1e-6))
    with pytest.raises(ncs.InputError, match="log of 31,536,000,000,000 slots"):
        ncs.Scenario(one_cell(10), silence(10), hasty, duration=YEAR).run()
    greedy = ncs.workloads.Slotted(ncs.Catalog([10]), ncs.Zipf(0), requests=10**13)
    with pytest.raises(ncs.InputError, match="for 20,000,000,000,000 requests"):
        ncs.Scenario(one_cell(10), greedy, LRU(), max_slots=2).run()
