"""Who serves a request: stations in reach, neighbours, parents, the macro."""

import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache, Static
from tests.support import Scripted, carried, holdings, link, one_cell, replay, served, silence, staged


def overlap(**options):
    """One user, at home in "a" and in reach of "b"."""
    network = ncs.Network(**options)
    network.add_station("a", 10, backhaul=link(delay=3), radio=link(delay=0.25))
    network.add_station("b", 20, radio=link(delay=1))
    network.add_users(1, ["a", "b"])
    return network


def tiers(cache=10, **options):
    """Stations "a" and "b" under "p"."""
    network = ncs.Network(core=link(delay=4, cost=100), **options)
    network.add_station("p", 20, backhaul=link(delay=2, cost=10))
    for name in "ab":
        network.add_station(name, cache, "p", backhaul=link(10, delay=1, cost=1))
    return network


def neighbours(up, *connections, **options):
    network = one_cell(10, up, **options)
    for name in "bcd":
        network.add_station(name, 10)
    for connection in connections:
        network.connect(*connection)
    return network


def holding(*stations):
    return Static(dict.fromkeys(stations, ("x",)))


@pytest.mark.parametrize(
    ("holders", "expected"),
    [("ab", ("hit", "a", 0.5)), ("b", ("hit", "b", 2)), ("", ("miss", "origin", 6.5))],
)
def test_a_user_asks_a_station_that_lists_the_content_home_first(run, holders, expected):
    result = run(overlap(), replay((0, "x")), holding(*holders))
    assert served(result) == [expected]
    assert result.requests.station.tolist() == ["a"]


def test_a_reactive_list_is_always_current(run):
    # The station has x from 1 s on.
    network = overlap()
    network.add_users(1, "b")
    assert served(run(network, replay((0, "x", "b"), (1.125, "x")), LRU()))[1] == ("hit", "b", 2)


def test_the_lookup_happens_when_the_request_gets_there(run):
    # x is there from 3 s. Asked for at 2.5 s, it is looked up at 3.5 s.
    # y replaces it at 13 s. Asked for at 12.5 s, it is gone at 13.5 s.
    network = one_cell(10, link(delay=1), link(delay=1))
    result = run(network, replay((0, "x"), (2.5, "x"), (10, "y"), (12.5, "x")), LRU())
    assert served(result)[1::2] == [("hit", "a", 2), ("miss", "origin", 4)]


def test_a_station_that_has_dropped_the_content_sends_the_user_home(run):
    # "b" drops both at 11 s, and the user hears so at 12 s.
    policy = Scripted({"b": [0, 1]}, {"b": []})
    result = run(overlap(), staged((5, 0), (11.5, 0), (12.5, 1)), policy, slot_length=10)
    assert served(result) == [("hit", "b", 2), ("miss", "origin", 2 + 6.5), ("miss", "origin", 6.5)]


def test_a_user_does_not_know_of_a_content_until_it_hears_the_list(run):
    # "b" has 0 from 11 s, and the user hears so at 12 s.
    result = run(overlap(), staged((11.5, 0), (12.5, 0)), Scripted({}, {"b": [0]}), slot_length=10)
    assert served(result) == [("miss", "origin", 6.5), ("hit", "b", 2)]


def test_the_macro_serves_users_with_no_station(run):
    network = one_cell(10, core=link(delay=1), macro_radio=link(10, 0.5))
    result = run(network, replay((0, "x", "macro"), (9, "x", "macro")), LRU())
    assert result.requests.latency.tolist() == [4, 4]
    assert (result.summary.misses, result.summary.backhaul_bytes) == (2, 20)


def test_a_direct_miss_comes_over_the_macros_radio(run):
    network = one_cell(
        10, link(1, 7), link(10, 0.25), core=link(delay=1), macro_radio=link(5, 0.5, cost=3), misses="direct"
    )
    result = run(network, replay((0, "x"), (0, "y"), (0, "y")), holding("a"))
    assert served(result) == [("hit", "a", 1.5), ("miss", "origin", 7), ("miss", "origin", 7)]
    assert (carried(result, "macro", "a"), carried(result, "macro", "users")) == (0, 20)
    assert (result.summary.backhaul_bytes, result.summary.cost) == (20, 6)


def test_a_direct_miss_after_a_stale_list_has_been_to_the_station_first(run):
    network = one_cell(10, radio=link(delay=1), macro_radio=link(delay=4), misses="direct")
    result = run(network, staged((11.5, 0), (12.5, 0)), Scripted([0], []), slot_length=10)
    assert served(result) == [("miss", "origin", 2 + 8), ("miss", "origin", 8)]


def test_a_cheaper_neighbour_comes_before_a_direct_miss(run):
    network = neighbours(link(), ("a", "b", link(delay=1)), macro_radio=link(delay=4), misses="direct")
    assert served(run(network, replay((0, "x")), holding("b"))) == [("neighbour_hit", "b", 2)]


def test_a_parent_serves_a_miss_and_is_named_as_its_source(run):
    result = run(tiers(), replay((0, "x"), (10, "y")), holding("p"))
    assert served(result) == [("miss", "p", 3), ("miss", "origin", 15)]
    assert result.summary[["backhaul_bytes", "byte_hit_ratio", "cost"]].tolist() == [20, 0, 1 + 111]
    assert carried(result, "macro", "p") == 10


def test_a_reactive_parent_keeps_what_passes_through(run):
    result = run(tiers(), replay((0, "x", "a"), (20, "x", "b"), (30, "x", "b")), LRU())
    assert served(result) == [("miss", "origin", 15), ("miss", "p", 3), ("hit", "b", 0)]


def test_a_request_joins_a_transfer_to_its_parent(run):
    # x is at "p" at 13 s, and takes two seconds from there.
    result = run(tiers(), replay((0, "x", "a"), (5, "x", "b")), LRU())
    assert [latency for _, _, latency in served(result)] == [15, 10]
    assert result.requests.source.tolist() == ["origin", "p"]
    assert (carried(result, "macro", "p"), result.summary.backhaul_bytes) == (10, 20)


def test_a_parents_demand_is_its_childrens_misses(run):
    reports = []
    trace = staged((30, 0), (30, 1), (30, 1, "b"), (30, 0, "b"), (30, 2, "b"), end=200)
    policy = Scripted({"a": [0]}, scope="network", hear=reports.append)
    network = tiers()
    network.core = link()
    run(network, trace, policy, slot_length=100)
    assert reports[0].requests.tolist() == [[1, 2, 1], [1, 1, 0], [1, 1, 1]]


def test_the_bare_network_scores_one_when_a_parent_has_users_too(run):
    result = run(tiers(), replay((0, "x", "a"), (0, "x", "p"), (0, "x", "macro")), NoCache())
    assert result.summary[["backhaul_bytes", "backhaul_ratio"]].tolist() == [30, 1]


def test_a_neighbour_hit_spares_the_backhaul(run):
    network = neighbours(link(delay=5, cost=9), ("a", "b", link(10, 1, cost=2)))
    result = run(network, replay((0, "x")), holding("b"))
    assert served(result) == [("neighbour_hit", "b", 3)]
    assert result.summary[["hit_ratio", "byte_hit_ratio", "backhaul_bytes", "cost"]].tolist() == [0, 0, 0, 2]
    assert carried(result, "b", "a") == 10


@pytest.mark.parametrize(
    ("connections", "expected"),
    [
        ([("a", "b", link(delay=1, cost=2)), ("a", "c", link(delay=3, cost=1))], ("c", 6)),
        ([("a", "b", link(delay=3, cost=1)), ("a", "c", link(delay=1, cost=1))], ("c", 2)),
        ([("a", "d", link(delay=1)), ("d", "b", link(delay=1)), ("a", "c", link(delay=2))], ("c", 4)),
        ([("a", "d", link(delay=1)), ("d", "b", link(delay=1)), ("a", "b", link(cost=1))], ("b", 4)),
    ],
    ids=["cost", "then delay", "then hops", "by way of another station"],
)
def test_the_cheapest_holder_is_chosen(run, connections, expected):
    result = run(neighbours(link(cost=9), *connections), replay((0, "x")), holding("b", "c"))
    assert served(result) == [("neighbour_hit", *expected)]


@pytest.mark.parametrize(
    ("up", "source"),
    [(link(delay=9, cost=1), "origin"), (link(delay=0.5, cost=2), "origin"), (link(delay=2, cost=2), "b")],
)
def test_home_goes_up_when_that_is_cheaper(run, up, source):
    result = run(neighbours(up, ("a", "b", link(delay=1, cost=2))), replay((0, "x")), holding("b"))
    assert result.requests.source.tolist() == [source]


def test_a_neighbour_wins_a_tie_with_going_up(run):
    network = neighbours(link(delay=1), ("a", "b", link(delay=1)))
    assert served(run(network, replay((0, "x")), holding("b"))) == [("neighbour_hit", "b", 2)]


@pytest.mark.parametrize(("holders", "source"), [("b", "b"), ("bp", "p")])
def test_going_up_costs_only_as_far_as_the_parent_that_holds_the_content(run, holders, source):
    network = tiers()
    network.connect("a", "b", link(cost=5))
    assert run(network, replay((0, "x")), holding(*holders)).requests.source.tolist() == [source]


def test_a_neighbour_that_has_dropped_the_content_says_so_and_home_goes_up(run):
    # The request leaves "a" at 9.5 s, and "b" drops 0 at 10 s.
    network = neighbours(link(delay=3), ("a", "b", link(delay=1, cost=0)))
    result = run(network, staged((5, 0), (9.5, 0), end=15), Scripted({"b": [0]}, {}), slot_length=10)
    assert served(result) == [("neighbour_hit", "b", 2), ("miss", "origin", 2 + 6)]
    assert (carried(result, "b", "a"), carried(result, "macro", "a")) == (10, 10)


def test_a_reactive_home_keeps_what_a_neighbour_sent(run):
    network = neighbours(link(delay=3), ("a", "b", link(delay=1)))
    probe = holdings(6.5, 7.5)
    trace = replay((0, "x", "b"), (5, "x"), (6, "x"), (8, "x"))
    result = run(network, trace, LRU(), processes=[probe.process])
    assert served(result)[1:] == [("neighbour_hit", "b", 2), ("delayed_hit", "a", 1), ("hit", "a", 0)]
    assert probe.seen == [[], [0]]
    assert result.summary.backhaul_bytes == 10


@pytest.mark.parametrize(("backhaul", "macro_radio", "from_neighbour"), [(3, 0, 10), (0, 3, 0)])
def test_a_fill_weighs_a_neighbour_against_the_backhaul_when_misses_are_direct(
    run, backhaul, macro_radio, from_neighbour
):
    across = ("a", "b", link(delay=1))
    network = neighbours(link(delay=backhaul), across, macro_radio=link(delay=macro_radio), misses="direct")
    policy = Scripted({"b": [0]}, {"a": [0], "b": [0]})
    assert carried(run(network, silence(10), policy, slot_length=10, max_slots=2), "b", "a") == from_neighbour


def test_a_parent_in_the_users_reach_counts_its_request_once(run):
    network, reports = ncs.Network(), []
    network.add_station("p")
    network.add_station("a", parent="p")
    network.add_users(1, ["a", "p"])
    run(network, staged((1, 0), end=15), Scripted([], scope="network", hear=reports.append), slot_length=10)
    assert reports[0].requests[:, 0].tolist() == [1, 1]


def test_a_direct_miss_stays_direct_when_the_neighbour_has_dropped_the_content(run):
    network = one_cell(10, link(delay=3), macro_radio=link(delay=4), misses="direct")
    network.add_station("b", 10)
    network.connect("a", "b", link(delay=1))
    # The request leaves "a" at 9.5 s, "b" drops 0 at 10 s and has said so by 11.5 s. The macro takes 8 s.
    result = run(network, staged((9.5, 0), (9.75, 0), end=15), Scripted({"b": [0]}, {}), slot_length=10)
    assert served(result) == [("miss", "origin", 10), ("miss", "origin", 9.75)]
    assert carried(result, "macro", "a") == 0
