"""Coded fractions: gathered from all stations in reach at once, and the rest a miss."""

import pytest
from hypothesis import given, settings

import netcachesim as ncs
from netcachesim.policies import Static
from tests.engine.scenarios import FickleFractions, networks, workloads
from tests.support import Probe, Scripted, carried, link, one_cell, served, silence, staged


def two_cells(backhaul=None, **options):
    """One user, at home in "a" with a radio of 5 bytes a second, who also reaches "b" with 1."""
    network = ncs.Network(**options)
    network.add_station("a", 10, backhaul=backhaul or link(), radio=link(5))
    network.add_station("b", 10, radio=link(1))
    network.add_users(1, ["a", "b"])
    return network


def radios(result):
    return [carried(result, station, "users") for station in "ab"]


def test_shares_come_at_once_and_the_slowest_decides(run):
    result = run(two_cells(), staged((1, 0)), Static({"a": {0: 0.7}, "b": {0: 0.3}}))
    assert served(result) == [("hit", "a", 3)]
    assert radios(result) == pytest.approx([7, 3])


def test_no_more_is_sent_than_decodes_and_home_gives_first(run):
    result = run(two_cells(), staged((1, 0)), Static({"a": {0: 0.9}, "b": {0: 0.9}}))
    assert served(result) == [("hit", "a", 1.8)]
    assert radios(result) == pytest.approx([9, 1])


def test_a_whole_copy_serves_alone(run):
    result = run(two_cells(coding_overhead=0.2), staged((1, 0)), Static({"a": {0: 0.5}, "b": [0]}))
    assert served(result) == [("hit", "b", 10)]
    assert radios(result) == [0, 10]


def test_the_rest_is_a_miss_that_pays_its_share_of_the_cost(run):
    # Six bytes cross the backhaul at 1 a second.
    policy = Static({"a": {0: 0.2}, "b": {0: 0.2}})
    result = run(two_cells(link(1, cost=10)), staged((1, 0), sizes=[10]), policy)
    assert served(result) == [("partial_hit", "a", 6)]
    # The macro's user asked for ten bytes too.
    figures = result.summary[["partial_hits", "byte_hit_ratio", "backhaul_bytes", "cost"]]
    assert figures.tolist() == pytest.approx([1, 4 / 20, 16, 6])


def test_the_rest_of_a_direct_miss_comes_over_the_macros_radio(run):
    network = two_cells(macro_radio=link(2), misses="direct")
    result = run(network, staged((20, 0), sizes=[10]), Static({"a": {0: 0.2}}))
    assert served(result) == [("partial_hit", "a", 4)]
    assert (carried(result, "macro", "users"), carried(result, "macro", "a")) == (10 + 8, 0)


@pytest.mark.parametrize(("share", "outcome", "missed"), [(0.5, "partial_hit", 2), (0.6, "hit", 0)])
def test_decoding_takes_the_overhead_more(run, share, outcome, missed):
    policy = Static({"a": {0: share}, "b": {0: share}})
    result = run(two_cells(coding_overhead=0.2), staged((1, 0)), policy)
    assert served(result)[0][0] == outcome
    assert carried(result, "macro", "a") == pytest.approx(missed)


def test_two_requests_share_the_miss_of_the_rest(run):
    result = run(one_cell(10, link(1)), staged((1, 0), (2, 0)), Static({"a": {0: 0.5}}))
    assert served(result) == [("partial_hit", "a", 5), ("partial_hit", "a", 4)]
    assert carried(result, "macro", "a") == 5


def test_a_request_joins_a_fraction_that_is_being_filled(run):
    policy = Scripted({"a": {0: 0.5}, "b": {0: 0.5}})
    network = two_cells(link(0.5))
    result = run(network, staged((1, 0), (20, 0)), policy, slot_length=100)
    # "b" has its half at once. That of "a" arrives at 10 s.
    assert served(result) == [("partial_hit", "b", 9), ("hit", "a", 5)]
    assert carried(result, "macro", "a") == 5


@pytest.mark.parametrize("fills", ["background", "blocking", "instant"])
def test_only_the_growth_of_a_fraction_is_filled(run, fills):
    probe = Probe(lambda sim: sim.held("a"), 9, 19, 29)
    policy = Scripted(*({"a": {0: share}} for share in (0.5, 0.25, 1)))
    options = {"slot_length": 10, "max_slots": 3, "fills": fills, "processes": [probe.process]}
    result = run(one_cell(10, link(10)), silence(10), policy, **options)
    assert probe.seen == [{0: 0.5}, {0: 0.25}, {0: 1}]
    assert result.slots.fill_bytes.tolist() == [5, 0, 7.5]


def test_a_piece_that_is_no_longer_wanted_is_cancelled(run):
    policy = Scripted({"a": {0: 0.8}}, {})
    result = run(one_cell(10, link(1)), silence(10), policy, slot_length=3, max_slots=2)
    assert result.summary.fill_bytes == pytest.approx(3)


@settings(max_examples=40)
@given(networks(), workloads())
def test_users_get_exactly_what_they_ask_for_while_fractions_change(run, network, workload):
    sizes = workload.catalog.sizes

    def room_left(sim):
        return min(
            station.cache - sum(sizes[content] * share for content, share in sim.held(name).items())
            for name, station in network.stations.items()
        )

    probe = Probe(room_left, *range(20))
    result = run(
        network, workload, FickleFractions(), slot_length=1.3, duration=20, processes=[probe.process]
    )
    summary, links = result.summary, result.links
    assert summary.unfinished == 0
    assert min(probe.seen) >= -1e-9
    assert links.bytes[links.target == "users"].sum() == pytest.approx(result.requests["size"].sum())
    assert (
        summary.backhaul_bytes - summary.fill_bytes
        <= ((1 - summary.byte_hit_ratio) * result.requests["size"].sum() + 1e-6)
        or not summary.requests
    )
