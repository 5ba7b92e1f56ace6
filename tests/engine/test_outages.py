"""Stations and links that fail and return."""

import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import netcachesim as ncs
from netcachesim import Outage, RandomOutages
from netcachesim.policies import LRU, NoCache, Static, by_name
from tests.engine.scenarios import FickleFractions, cases
from tests.support import Probe, Runner, carried, link, one_cell, replay, served, speeds

run = Runner("simpy")
BACKHAUL = ("macro", "a")


@pytest.mark.parametrize("queue", ["fifo", "shared"])
@pytest.mark.parametrize("speed", [1, speeds([0, 1], [1, 1], 2)])
def test_a_transfer_stalls_for_each_outage_and_loses_nothing(queue, speed):
    outages = [Outage(BACKHAUL, 2, 3), Outage("a", 4, 2), Outage(BACKHAUL, 8, 100)]
    result = run(
        one_cell(0, link(speed, queue=queue)), replay((0, "x")), NoCache(), duration=9, outages=outages
    )
    # The trace has ended at 0 s, and with it any new outage.
    assert served(result) == [("miss", "origin", 10)]
    demand = replay((0, "x"), (9, "y", "macro"))
    result = run(one_cell(0, link(speed, queue=queue)), demand, NoCache(), outages=outages)
    assert served(result) == [("miss", "origin", 10 + 4 + 100)]


def test_a_link_with_no_rate_holds_back_what_is_to_cross_it():
    demand = replay((0, "x"), (9, "y", "macro"))
    result = run(
        one_cell(0, link(delay=1), core=link(delay=1)), demand, NoCache(), outages=[Outage(BACKHAUL, 2, 5)]
    )
    assert served(result) == [("miss", "origin", 8)]


def test_what_waits_for_a_link_that_never_returns_is_unfinished():
    result = run(one_cell(0, link(1)), replay((0, "x"), (5, "y")), NoCache(), outages=[Outage(BACKHAUL, 2)])
    assert result.requests.outcome.tolist() == ["unfinished", "miss"]


def test_a_station_that_is_cut_off_still_serves_hits_and_the_macro_its_misses():
    network = one_cell(10, link(delay=1), macro_radio=link(delay=3))
    demand = replay((0, "x"), (5, "x"), (6, "y"), (20, "y"))
    result = run(network, demand, LRU(), outages=[Outage(BACKHAUL, 4, 10)])
    assert served(result) == [
        ("miss", "origin", 2),
        ("hit", "a", 0),
        ("miss", "origin", 6),
        ("miss", "origin", 2),
    ]


def test_users_go_to_another_station_in_reach():
    network = ncs.Network()
    for name in "ab":
        network.add_station(name)
    network.add_users(1, ["a", "b"])
    outages = [Outage("a", 1, 1), Outage(BACKHAUL, 3, 1), Outage("a", 5, 1), Outage(("b", "users"), 5, 1)]
    result = run(network, replay(*((time, "x") for time in range(7))), NoCache(), outages=outages)
    assert result.requests.station.tolist() == ["a", "b", "a", "b", "a", "macro", "a"]
    assert len(result.events.query("event == 'outage'")) == 4


def test_a_fetch_from_a_neighbour_goes_around_a_failed_link():
    network = one_cell(10, link(delay=9))
    for name in "bc":
        network.add_station(name, 10)
    for pair in ("ab", "bc", "ac"):
        network.connect(*pair, link(delay=1))
    outages = [Outage(("a", "b"), 10, 100), Outage("c", 20, 100)]
    result = run(network, replay((0, "x"), (10, "x"), (20, "x")), Static({"b": ["x"]}), outages=outages)
    assert served(result) == [("neighbour_hit", "b", 2), ("neighbour_hit", "b", 4), ("miss", "origin", 18)]


@pytest.mark.parametrize(("restart", "outcome"), [("warm", "hit"), ("cold", "miss")])
@pytest.mark.parametrize("rule", ["lru", "arc", "s3fifo", "lru-mad", "ttl"])
def test_a_cold_restart_loses_the_cache(rule, restart, outcome):
    demand = replay((0, "x"), (5, "x"), (6, "x"))
    result = run(one_cell(10), demand, by_name(rule), outages=[Outage("a", 1, 2, restart)])
    assert result.requests.outcome.tolist() == ["miss", outcome, "hit"]


def test_after_a_cold_restart_a_placement_is_filled_again():
    demand = replay((0, "x"), (5, "x"), (20, "x"))
    result = run(one_cell(10, link(1)), demand, Static({"a": ["x"]}), outages=[Outage("a", 1, 2, "cold")])
    assert served(result) == [("hit", "a", 0), ("delayed_hit", "a", 8), ("hit", "a", 0)]
    assert result.summary.fill_bytes == carried(result, "macro", "a") == 10


def test_random_outages_take_their_share_of_the_time_alike_under_every_policy():
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(5, 1), ncs.Zipf(0), 1)
    options = {"duration": 4000, "outages": [RandomOutages("a", up=3, down=1)]}
    homes = [run(one_cell(2), demand, policy, **options).requests.station for policy in (LRU(), NoCache())]
    assert homes[0].equals(homes[1])
    assert (homes[0] == "macro").mean() == pytest.approx(0.25, abs=0.04)


@pytest.mark.parametrize(
    ("target", "message"),
    [("z", 'station "z" is unknown'), (("origin", "a"), "no link joins"), (("a", "z"), '"z"')],
)
def test_an_unknown_target_is_refused(target, message):
    with pytest.raises(ncs.InputError, match=message):
        ncs.Scenario(one_cell(), replay((0, "x")), LRU(), outages=[Outage(target, 1)])


@st.composite
def changing(draw):
    """A random case in which users walk and things fail, and whether all that fails returns."""
    case, returns = draw(cases()), draw(st.booleans())
    network, names = case.network, list(case.network.stations)
    for number, station in enumerate(network.stations.values()):
        object.__setattr__(station, "position", (100.0 * number, 0.0))
    network.users.clear()
    network.place_users([(x, 0) for x in (0, 60, 130, 250)], 80)
    links = [(station.parent, name) for name, station in network.stations.items()] + list(network.connections)
    targets = st.sampled_from([*names, *links, ("origin", "macro"), (names[0], "users")])
    outages = []
    for target in draw(st.lists(targets, min_size=1, max_size=3)):
        restart = draw(st.sampled_from(["warm", "cold"])) if isinstance(target, str) else "warm"
        outages.append(RandomOutages(target, 3, 1, restart) if returns else Outage(target, 6, None, restart))
    airtime = draw(st.sampled_from([None, ncs.AirTime(20)]))
    case.options |= {"mobility": ncs.RandomWaypoint(30), "outages": outages, "airtime": airtime}
    others = ["hash-routing", "multi-lru-all", "lcd", "probcache", "fill-aware"] * (
        network.misses != "direct"
    )
    case.policy = draw(st.sampled_from([case.policy, FickleFractions(), *map(by_name, others)]))
    return case, returns


@settings(max_examples=60)
@given(changing())
def test_every_request_ends_or_is_counted_as_unfinished_and_no_cache_overflows(drawn):
    (case, returns), sizes = drawn, drawn[0].workload.catalog.sizes

    def room_left(sim):
        return min(
            station.cache - sum(sizes[content] * share for content, share in sim.held(name).items())
            for name, station in case.network.stations.items()
        )

    probe = Probe(room_left, *np.arange(0, 20, 0.5))
    result = case.on(run, processes=[probe.process])
    summary, requests, links = result.summary, result.requests, result.links
    counts = ["hits", "partial_hits", "delayed_hits", "neighbour_hits", "misses", "unfinished"]
    assert summary[counts].sum() == summary.requests == len(requests)
    assert requests.latency.isna().equals(requests.outcome == "unfinished")
    assert requests.latency.dropna().between(0, math.inf, "left").all()
    assert min(probe.seen) >= -1e-9
    if returns:
        assert summary.unfinished == 0
        assert links.bytes[links.target == "users"].sum() == pytest.approx(requests["size"].sum())


@pytest.mark.parametrize("queue", ["fifo", "shared"])
def test_a_short_outage_within_a_long_one_does_not_end_it(queue):
    demand, outages = replay((0, "x"), (9, "y", "macro")), [Outage(BACKHAUL, 2, 20), Outage("a", 4, 1)]
    result = run(one_cell(0, link(1, queue=queue)), demand, NoCache(), outages=outages)
    assert served(result) == [("miss", "origin", 10 + 20)]
