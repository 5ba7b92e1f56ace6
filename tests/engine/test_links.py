"""Links carry flows. Contents are 10 bytes unless a test says otherwise."""

import itertools

import pytest

import netcachesim as ncs
from netcachesim.policies import NoCache, Static
from tests.support import Probe, latencies, link, one_cell, replay, speeds, staged

both_queues = pytest.mark.parametrize("queue", ["shared", "fifo"])


def test_a_fifo_link_serves_one_at_a_time_in_order(run):
    trace = replay((0, "x"), (0, "y"), (0.5, "z"), size={"x": 20, "y": 10, "z": 1})
    assert latencies(run(one_cell(backhaul=link(10, queue="fifo")), trace, NoCache())) == [2, 3, 2.6]


def test_a_shared_link_gives_equal_shares(run):
    # x has 10 left at 1 s. Both then get 5 B/s until y is done at 2 s, and x needs half a second more.
    trace = replay((0, "x"), (1, "y"), size={"x": 20, "y": 5})
    assert latencies(run(one_cell(backhaul=link(10)), trace, NoCache())) == [2.5, 1]


def test_neither_a_request_nor_the_delay_takes_capacity(run):
    # Both requests are at the macro at 3 s. The contents leave at 4 and 5 s.
    network = one_cell(backhaul=link(10, delay=3, queue="fifo"))
    assert latencies(run(network, replay((0, "x"), (0, "y")), NoCache())) == [7, 8]


@pytest.mark.parametrize(("place", "expected"), [("backhaul", 1), ("radio", 1), ("core", 2)])
def test_cells_share_the_core_but_not_a_description(run, place, expected):
    one = {place: link(10)}
    network = ncs.Network(core=one.pop("core", link()))
    network.add_station("a", **one)
    network.add_station("b", **one)
    assert latencies(run(network, replay((0, "x", "a"), (0, "y", "b")), NoCache())) == [expected] * 2


def test_the_users_of_a_cell_share_its_radio(run):
    network = one_cell(cache=10, radio=link(10), users=2)
    assert latencies(run(network, replay((0, "x"), (0, "x")), Static({"a": ["x"]}))) == [2, 2]


@both_queues
def test_each_direction_has_its_own_queue(run, queue):
    network = one_cell(cache=10, backhaul=link(delay=5))
    network.add_station("b", 10, backhaul=link(delay=5))
    network.connect("a", "b", link(10, queue=queue))
    result = run(network, replay((0, "x", "a"), (0, "y", "b")), Static({"a": ["y"], "b": ["x"]}))
    assert latencies(result) == [1, 1]


@both_queues
@pytest.mark.parametrize(
    ("start", "size", "expected"),
    [
        (0, 5, 0.5),
        (0, 10, 1),  # Done just as the outage begins.
        (0, 20, 2.5),
        (0, 30, 3),
        (0, 40, 4),
        (1.5, 10, 1),
        (2.5, 15, 1),
        (0, 30_000_005, 3_000_000.5),
        (3_000_001, 20, 2),
    ],
)
def test_a_rate_holds_until_the_next_sample_stalls_at_zero_and_loops(run, queue, start, size, expected):
    network = one_cell(backhaul=link(speeds([0, 1, 2], [10, 0, 20], period=3), queue=queue))
    assert latencies(run(network, staged((start, 0), sizes=[size]), NoCache())) == [expected]


@both_queues
@pytest.mark.parametrize(("values", "expected"), [([10, 0], [1, 3, 5]), ([0, 10], [2, 4, 6])])
def test_an_outage_at_either_end_of_the_series(run, queue, values, expected):
    network = one_cell(backhaul=link(speeds([0, 1], values, period=2), queue=queue))
    for size, latency in zip([10, 20, 30], expected, strict=True):
        assert latencies(run(network, replay((0, "x"), size=size), NoCache())) == [latency]


FALLING = ncs.Series([0, 10], [4, 1], period=20)


@pytest.mark.parametrize(("start", "expected"), [(0, 4 + 4), (7, 4 + 1), (10, 2), (19.5, 1 + 4), (47, 4 + 1)])
def test_a_message_pays_the_delay_in_force_when_it_is_sent(run, start, expected):
    assert latencies(run(one_cell(backhaul=link(delay=FALLING)), staged((start, 0)), NoCache())) == [expected]


def test_the_last_byte_pays_the_delay_in_force_when_it_leaves(run):
    assert latencies(run(one_cell(backhaul=link(1, FALLING)), replay((0, "x")), NoCache())) == [4 + 10 + 1]


def test_a_request_never_overtakes_an_earlier_one(run):
    # Sent at 9 and 10 s, both are at the macro at 13 s.
    result = run(one_cell(backhaul=link(delay=FALLING)), staged((9, 0), (10, 1)), NoCache())
    assert latencies(result) == [5, 4]


def test_a_content_never_overtakes_an_earlier_one(run):
    # They leave the macro at 9 and 10.5 s, and both arrive at 13 s.
    result = run(one_cell(backhaul=link(delay=FALLING)), staged((5, 0), (6.5, 1)), NoCache())
    assert latencies(result) == [8, 6.5]


def test_a_link_takes_half_of_each_measured_round_trip(run, tmp_path):
    path = tmp_path / "ping.txt"
    reply = "64 bytes from 192.0.2.1: icmp_seq={} ttl=64 time={} ms\n"
    path.write_text(reply.format(1, 100) + reply.format(2, 40))
    network = one_cell(backhaul=link(delay=ncs.read_latency(path)))
    assert latencies(run(network, replay((0, "x"), (1.5, "y"), (2.5, "z")), NoCache())) == [0.1, 0.04, 0.1]


@both_queues
def test_a_process_sees_the_queue(run, queue):
    probe = Probe(lambda sim: sim.queue_length("macro", "a"), 0.5, 2.5, 3.5)
    trace = staged((0, 0), (0, 1), sizes=[10, 20], end=4)
    run(one_cell(backhaul=link(10, queue=queue)), trace, NoCache(), processes=[probe.process])
    assert probe.seen == [2, 1, 0]


@both_queues
@pytest.mark.parametrize("rates", list(itertools.permutations([1, 2, 5])))
@pytest.mark.parametrize(("forwarding", "sending"), [("pipelined", 10), ("store-and-forward", 10 + 5 + 2)])
def test_an_idle_path(run, queue, rates, forwarding, sending):
    core, backhaul, radio = (link(*pair, queue) for pair in zip(rates, [0.5, 0.25, 0.125], strict=True))
    network = one_cell(0, backhaul, radio, core=core, forwarding=forwarding)
    assert latencies(run(network, replay((0, "x")), NoCache())) == [2 * 0.875 + sending]


@both_queues
@pytest.mark.parametrize(("asked", "expected"), [(0.5, 1.5), (2, 1)])
def test_a_content_that_only_waits_for_its_last_byte_takes_no_capacity(run, queue, asked, expected):
    # The radio's own work on x is one second, though x takes ten to come down the backhaul.
    network = one_cell(10, link(1), link(10, queue=queue))
    assert latencies(run(network, replay((0, "x"), (asked, "h")), Static({"a": ["h"]}))) == [10, expected]


@pytest.mark.parametrize(
    ("forwarding", "queue", "expected"),
    [
        ("pipelined", "fifo", [2, 6, 3.5]),  # The radio is joined by x at 0, h at 0.5 and y at 1 s.
        ("pipelined", "shared", [2, 4, 5.5]),  # By x and y at 0, and h at 0.5 s.
        ("store-and-forward", "fifo", [4.5, 6.5, 2]),  # By h at 0.5, x at 1 and y at 2 s.
    ],
)
def test_when_a_content_joins_the_next_queue(run, forwarding, queue, expected):
    network = one_cell(10, link(10, queue=queue), link(5, queue="fifo"), forwarding=forwarding)
    assert latencies(run(network, replay((0, "x"), (0, "y"), (0.5, "h")), Static({"a": ["h"]}))) == expected


def test_a_link_with_no_limit_passes_on_both_the_first_byte_and_the_last(run):
    network = one_cell(backhaul=link(delay=1), radio=link(2), core=link(1))
    assert latencies(run(network, replay((0, "x")), NoCache())) == [2 + 10]


@pytest.mark.parametrize("queue", ["shared", "fifo"])
def test_no_first_byte_crosses_a_link_whose_rate_is_zero(run, queue):
    # Nothing leaves the backhaul before 10 s, and the radio needs ten seconds from then.
    network = one_cell(0, link(speeds([0, 10], [0, 100], period=100), queue=queue), link(1))
    assert latencies(run(network, replay((0, "x")), NoCache())) == [20]
