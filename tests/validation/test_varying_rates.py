"""Links whose rate varies, against measured files and against brute force in exact fractions."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given, settings, strategies as st

import netcachesim as ncs
from netcachesim.policies import NoCache
from tests.support import link, one_cell, replay, speeds

both_queues = pytest.mark.parametrize("queue", ["shared", "fifo"])


@both_queues
@pytest.mark.parametrize(
    ("name", "seconds", "within"),
    [
        ("ATT-LTE-driving-2016.down", [0.419, 14.544, 252.723], 0.002),
        ("norway_bus_1", [2.767331, 30.833160, 417.544979], 0.000001),
    ],
)
def test_one_transfer_over_a_measured_link(run, data, queue, name, seconds, within):
    network = one_cell(backhaul=ncs.Link(ncs.read_bandwidth(data / "bandwidth" / name), queue=queue))
    results = [run(network, replay((0, "x"), size=size), NoCache()) for size in (1.5e6, 15e6, 150e6)]
    assert [result.summary.latency_mean for result in results] == pytest.approx(seconds, abs=within)


def brute_force(steps, starts, sizes, queue):
    """Each transfer's latency, by walking from one arrival, departure or change of rate to the next."""
    now, left, ends = Fraction(0), {}, {}
    coming = list(enumerate(starts))
    for length, speed in itertools.cycle(steps):
        step_end = now + length
        while now < step_end:
            while coming and coming[0][1] <= now:
                number, _ = coming.pop(0)
                left[number] = Fraction(sizes[number])
            active = list(left) if queue == "shared" else list(left)[:1]
            each = Fraction(speed, len(active) or 1)
            finishes = [now + left[number] / each for number in active if each]
            then = min([step_end, *(start for _, start in coming[:1]), *finishes])
            for number in active:
                left[number] -= each * (then - now)
                if not left[number]:
                    del left[number]
                    ends[number] = then
            now = then
        if len(ends) == len(starts):
            break
    return [float(ends[number] - start) for number, start in enumerate(starts)]


def tenths(least, most):
    """Tenths are inexact as floats, and coarse enough that transfers often end just as the rate changes."""
    return st.integers(least, most).map(lambda count: Fraction(count, 10))


@both_queues
@settings(max_examples=60)
@given(
    steps=st.lists(st.tuples(tenths(1, 10), st.sampled_from([0, 10, 30, 70])), min_size=1, max_size=5).filter(
        lambda steps: any(speed for _, speed in steps)
    ),
    transfers=st.lists(st.tuples(tenths(0, 15), st.integers(1, 20)), min_size=1, max_size=25),
)
def test_a_varying_link_matches_brute_force(run, queue, steps, transfers):
    gaps, sizes = zip(*transfers, strict=True)
    starts = list(itertools.accumulate(gaps[1:], initial=Fraction(0)))
    *times, period = map(float, itertools.accumulate((length for length, _ in steps), initial=0))
    network = one_cell(backhaul=link(speeds(times, [speed for _, speed in steps], period), queue=queue))
    trace = replay(*((float(start), n) for n, start in enumerate(starts)), size=dict(enumerate(sizes)))
    expected = brute_force(steps, starts, sizes, queue)
    assert run(network, trace, NoCache()).requests.latency.tolist() == pytest.approx(expected, abs=1e-9)


@both_queues
def test_transfers_that_end_just_as_an_outage_begins_do_not_wait_it_out(run, queue):
    # Each has exactly the last 0.3 s of its loop's good time, and its start is inexact as a float.
    network = one_cell(backhaul=link(speeds([0, 0.7], [10, 0], period=1.1), queue=queue))
    trace = replay((0, "first"), *((round(1.1 * loop + 0.4, 6), loop) for loop in range(200)), size=3)
    assert run(network, trace, NoCache()).requests.latency.tolist() == pytest.approx([0.3] * 201)
