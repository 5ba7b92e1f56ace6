"""What happens first at one instant, and that rounding changes none of it."""

import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache
from tests.support import Scripted, holdings, latencies, link, one_cell, outcomes, replay, staged, viewers


@pytest.mark.parametrize("backhaul", [link(10), link(10, queue="fifo"), link(delay=0.5), link(20, 0.25)])
def test_a_delivery_comes_before_a_new_request(run, backhaul):
    assert outcomes(run(one_cell(10, backhaul), replay((0, "x"), (1, "x")), LRU())) == ["miss", "hit"]


def test_a_delivery_comes_before_control(run):
    probe = holdings(1)
    run(one_cell(10, link(10)), replay((0, "x"), (2, "x")), LRU(), processes=[probe.process])
    assert probe.seen == [[0]]


@pytest.mark.parametrize("queue", ["shared", "fifo"])
def test_a_viewer_whose_last_byte_comes_as_the_slot_ends_is_free(run, queue):
    result = run(one_cell(0, link(2, queue=queue)), viewers(viewing=1), NoCache(), slot_length=5, max_slots=3)
    assert result.requests.time.tolist() == [0, 5, 10]


def test_control_comes_before_a_new_request(run):
    reports = []
    trace = staged((0, 0), (10, 0), (10, 1), end=25)
    result = run(one_cell(10), trace, Scripted([0], [1], hear=reports.append), slot_length=10)
    assert outcomes(result) == ["hit", "miss", "hit"]
    assert [report.requests.tolist() for report in reports] == [[[1, 0, 0]], [[1, 1, 0]]]


def test_equal_stamps_start_in_input_order(run):
    trace = replay((0, "z"), (0, "x"), (0, "y"))
    result = run(one_cell(0, link(10, 1, "fifo"), link(delay=1), users=3), trace, NoCache())
    assert (result.requests.content.tolist(), latencies(result)) == (["z", "x", "y"], [5, 6, 7])


@pytest.mark.parametrize("forwarding", ["pipelined", "store-and-forward"])
def test_a_request_that_takes_no_time_is_complete_before_the_next(run, forwarding):
    trace = replay((0, "x"), (0, "x"), (0, "y"), (0, "x"))
    assert outcomes(run(one_cell(10, forwarding=forwarding), trace, LRU())) == ["miss", "hit", "miss", "miss"]


def test_viewers_of_one_phase_are_served_one_after_another_on_ideal_links(run):
    assert outcomes(run(one_cell(10, users=3), viewers(), LRU(), max_slots=1)) == ["miss", "hit", "hit"]


@pytest.mark.parametrize("scope", ["station", "network"])
def test_every_cells_fills_and_lists_come_before_any_viewer_of_that_instant(run, scope):
    network = ncs.Network()
    for name in "abc":
        network.add_station(name, 10)
    network.add_users(1, ["a", "c"])
    network.add_users(1, ["c", "a"])
    result = run(network, viewers(), Scripted({"c": [0]}, {"a": [0]}, scope=scope), max_slots=2)
    assert outcomes(result) == ["hit"] * 4
    assert result.requests.source.tolist() == ["c", "c", "a", "a"]


@pytest.mark.parametrize(("slot", "slots_a_viewing"), [(0.1, 3), (0.7, 1), (1 / 3, 7), (1234.567, 10)])
def test_rounding_never_costs_a_viewer_a_slot(run, slot, slots_a_viewing):
    workload = viewers(viewing=slot * slots_a_viewing)
    result = run(one_cell(), workload, NoCache(), slot_length=slot, max_slots=100 * slots_a_viewing)
    assert result.summary.requests == 100


@pytest.mark.parametrize("queue", ["shared", "fifo"])
@pytest.mark.parametrize("slot", [0.3, 0.7, 1 / 3, 1234.567])
def test_rounding_never_costs_a_slot_when_downloads_fill_it_exactly(run, queue, slot):
    network = one_cell(backhaul=link(3 * 10 / slot, queue=queue), users=3)
    result = run(network, viewers(viewing=slot / 2), NoCache(), slot_length=slot, max_slots=100)
    assert result.summary.requests == 300


@pytest.mark.parametrize("slots", [6, 8, 10, 30, 100])
@pytest.mark.parametrize("slot", [0.1, 4000 / 3])
def test_rounding_does_not_push_a_slot_into_the_warm_up(run, slot, slots):
    options = {"slot_length": slot, "warmup": slots * slot, "max_slots": slots + 2}
    assert run(one_cell(), viewers(viewing=slot / 2), NoCache(), **options).summary.requests == 2


@pytest.mark.parametrize("queue", ["shared", "fifo"])
@pytest.mark.parametrize("users", [30, 100])
def test_rounding_never_costs_a_slot_when_many_downloads_fill_it_exactly(run, queue, users):
    network = one_cell(backhaul=link(users * 10, queue=queue), users=users)
    result = run(network, viewers(viewing=0.5), NoCache(), slot_length=1, max_slots=50)
    assert result.summary.requests == 50 * users


@pytest.mark.parametrize("slot", [0.1, 0.3, 0.7])
def test_a_request_on_a_slots_boundary_belongs_to_the_new_slot(run, slot):
    trace = replay(*((round(slot * number, 6), "x") for number in range(500)))
    assert set(run(one_cell(), trace, NoCache(), slot_length=slot).slots.requests) == {1}
