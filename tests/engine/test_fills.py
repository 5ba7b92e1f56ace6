"""Fills: their three kinds, what they share with misses, and what a later decision does to them."""

import pytest

import netcachesim as ncs
from tests.support import (
    Scripted,
    carried,
    holdings,
    link,
    one_cell,
    served,
    silence,
    slot_starts,
    speeds,
    staged,
    viewers,
)

both_queues = pytest.mark.parametrize("queue", ["shared", "fifo"])


@pytest.mark.parametrize(
    ("fills", "starts", "first"),
    [
        ("background", [2.5, 25], ("delayed_hit", "a", 7)),
        ("blocking", [9.5, 32], ("hit", "a", 1)),
        ("instant", [2.5, 25], ("hit", "a", 1)),
    ],
)
def test_the_three_kinds_of_fill(run, fills, starts, first):
    # The decision is at the station at 2 s. A fill takes 1 + 5 + 1 s from there, and the list 0.5 s.
    network = one_cell(10, link(2, 1, cost=3), link(delay=0.5))
    result = run(network, viewers(), Scripted([0]), slot_length=20, max_slots=2, fills=fills)
    assert slot_starts(result) == result.requests.time.tolist() == starts
    assert served(result) == [first, ("hit", "a", 1)]
    assert result.summary[["fill_bytes", "backhaul_bytes", "backhaul_ratio"]].tolist() == [10, 10, 0.5]
    assert result.summary.cost == 0


@pytest.mark.parametrize(("queue", "expected"), [("shared", 2), ("fifo", 2.5)])
def test_a_fill_competes_with_a_miss(run, queue, expected):
    network = one_cell(20, link(10, queue=queue))
    result = run(network, staged((0.5, 1), sizes=[20, 10]), Scripted([0]), slot_length=10)
    assert served(result) == [("miss", "origin", expected)]


def test_dropped_contents_go_at_once_and_new_ones_are_usable_at_their_last_byte(run):
    probe = holdings(1.9, 2.1, 9.9, 10.1, 11.9, 12.1)
    options = {"slot_length": 10, "max_slots": 2, "processes": [probe.process]}
    run(one_cell(10, link(5)), silence(10, 10), Scripted([0], [1]), **options)
    assert probe.seen == [[], [0], [0], [], [], [1]]


def test_a_fill_that_outlasts_its_slot_is_not_started_again(run):
    probe = holdings(9.9, 10.1)
    options = {"slot_length": 3, "max_slots": 4, "processes": [probe.process]}
    result = run(one_cell(10, link(1)), silence(10), Scripted([0]), **options)
    assert probe.seen == [[], [0]]
    assert result.summary.fill_bytes == carried(result, "macro", "a") == 10


def test_the_list_names_fills_under_way(run):
    network = ncs.Network()
    network.add_station("a")
    network.add_station("b", 10, backhaul=link(1))
    network.add_users(1, ["a", "b"])
    assert served(run(network, staged((4, 0)), Scripted({"b": [0]}), slot_length=20)) == [
        ("delayed_hit", "b", 6)
    ]


def test_a_fill_takes_over_a_miss_that_is_on_its_way(run):
    trace = staged((3, 0), (14, 0))
    result = run(one_cell(10, link(1)), trace, Scripted([], [0]), slot_length=5)
    assert served(result) == [("miss", "origin", 10), ("hit", "a", 0)]
    assert (carried(result, "macro", "a"), result.summary.fill_bytes) == (10, 0)


@both_queues
def test_a_dropped_fill_is_cancelled_and_what_it_sent_counts(run, queue):
    probe = holdings(13.9, 14.1)
    options = {"slot_length": 4, "max_slots": 4, "processes": [probe.process]}
    result = run(one_cell(10, link(1, queue=queue)), silence(10, 10), Scripted([0], [1]), **options)
    assert probe.seen == [[], [1]]
    assert result.summary.fill_bytes == pytest.approx(4 + 10)
    assert carried(result, "macro", "a") == pytest.approx(4 + 10)


@pytest.mark.parametrize(("queue", "sent"), [("shared", 2 + 2), ("fifo", 4 + 0)])
def test_cancelling_fills_that_share_or_wait(run, queue, sent):
    network = one_cell(20, link(1, queue=queue))
    result = run(network, staged((1, 2), end=30), Scripted([0, 1], []), slot_length=4)
    # Sharing, the miss takes a third of the link from 1 to 4 s: one byte, which the fills do not send.
    taken = 1 if queue == "shared" else 0
    assert served(result) == [("miss", "origin", 3 + 10 - taken)]
    assert result.summary.fill_bytes == pytest.approx(sent - taken)


@both_queues
def test_a_cancelled_fill_on_a_varying_rate(run, queue):
    network = one_cell(100, link(speeds([0, 1, 2], [10, 0, 20], period=3), queue=queue))
    result = run(network, silence(100), Scripted([0], []), slot_length=5.5, max_slots=2)
    assert result.summary.fill_bytes == pytest.approx(30 + 10 + 10)


@both_queues
def test_a_fill_that_a_request_has_joined_goes_on_and_is_not_kept(run, queue):
    network = one_cell(10, link(1, queue=queue))
    result = run(network, staged((1, 0), (11, 0)), Scripted([0], []), slot_length=4)
    assert served(result) == [("delayed_hit", "a", 9), ("miss", "origin", 10)]
    assert result.summary.fill_bytes == 10


@both_queues
def test_a_cancelled_fill_starts_from_nothing_when_it_is_wanted_again(run, queue):
    network = one_cell(10, link(1, queue=queue))
    result = run(network, staged((9, 0)), Scripted([0], [], [0]), slot_length=4)
    assert served(result) == [("delayed_hit", "a", 9)]
    assert result.summary.fill_bytes == pytest.approx(4 + 10)


def tiers(queue="shared", **options):
    """A slow link down to "p", and faster ones from there to "a" and "b"."""
    network = ncs.Network(**options)
    network.add_station("p", 10, backhaul=link(1, queue=queue))
    for name in "ab":
        network.add_station(name, 10, "p", backhaul=link(5, queue=queue))
        network.add_users(1, name)
    return network


def test_a_fill_comes_from_a_parent_that_holds_the_content(run):
    policy = Scripted({"p": [0]}, {"p": [0], "a": [0]})
    result = run(tiers(), staged((21, 0)), policy, slot_length=20)
    assert served(result) == [("delayed_hit", "a", 1)]
    assert carried(result, "macro", "p") == 10
    assert result.summary.fill_bytes == 10  # "p" serves no users.


@both_queues
@pytest.mark.parametrize("forwarding", ["pipelined", "store-and-forward"])
def test_cancelling_a_fill_frees_every_link_on_its_path(run, queue, forwarding):
    result = run(tiers(queue, forwarding=forwarding), staged((5, 1, "b")), Scripted([0], []), slot_length=4)
    assert served(result) == [("miss", "origin", 10 if forwarding == "pipelined" else 12)]
    assert carried(result, "macro", "p") == pytest.approx(4 + 10)


@both_queues
@pytest.mark.parametrize(("forwarding", "sent"), [("pipelined", 4), ("store-and-forward", 0)])
def test_a_cancelled_fill_has_sent_no_more_than_had_reached_the_link(run, queue, forwarding, sent):
    network = tiers(queue, forwarding=forwarding)
    result = run(network, silence(10), Scripted([0], []), slot_length=4, max_slots=2)
    assert result.summary.fill_bytes == pytest.approx(sent)
    assert carried(result, "p", "a") == pytest.approx(sent)


@both_queues
@pytest.mark.parametrize(
    ("placements", "station"),
    [
        (({"a": [0], "b": [0]}, {"b": [0]}), "b"),
        (({"a": [0], "b": [0]}, {"a": [0]}), "a"),
        (({"p": [0], "a": [0]}, {"a": [0]}), "a"),
        (({"p": [0], "a": [0]}, {"p": [0]}), "p"),
    ],
)
def test_a_transfer_to_a_parent_goes_on_while_any_fill_needs_it(run, queue, placements, station):
    probe = holdings(9.9, 10.1, station=station)
    options = {"slot_length": 4, "max_slots": 3, "processes": [probe.process]}
    result = run(tiers(queue), silence(10), Scripted(*placements), **options)
    assert probe.seen == [[], [0]]
    assert carried(result, "macro", "p") == pytest.approx(10)


@both_queues
def test_a_request_that_joins_at_the_parent_keeps_that_leg_of_a_fill_going(run, queue):
    result = run(tiers(queue), staged((1, 0, "b"), end=20), Scripted([0], []), slot_length=4)
    assert result.requests.latency[result.requests.station == "b"].tolist() == [9]
    assert carried(result, "macro", "p") == 10


def test_the_oracles_fills_take_time_like_any_other(run):
    result = run(one_cell(10, link(2)), viewers(), ncs.policies.Oracle(ncs.solvers.Greedy()), max_slots=2)
    assert served(result) == [("delayed_hit", "a", 5), ("hit", "a", 0)]
    assert result.summary.fill_bytes == 10


def test_a_fill_under_way_at_the_end_counts_in_full_as_a_miss_does(run):
    result = run(one_cell(1000, link(1)), silence(1000), Scripted([0]), slot_length=100, duration=10)
    assert result.summary.fill_bytes == carried(result, "macro", "a") == 1000


def test_what_a_parents_user_joined_still_counts_when_the_childs_fill_is_cancelled(run):
    network = ncs.Network()
    network.add_station("p", 10, backhaul=link(1))
    network.add_station("a", 10, "p")
    demand = staged((1, 0, "p"), (15, 0, "a"), sizes=[10])
    result = run(network, demand, Scripted([0], []), slot_length=4)
    # Three users need ten bytes each from the origin, and the fill had sent four.
    assert result.summary[["backhaul_bytes", "fill_bytes"]].tolist() == [34, 4]
