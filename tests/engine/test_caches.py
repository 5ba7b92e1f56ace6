"""When a content is usable, who joins its transfer, and what an eviction rule is told."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache, Static
from tests.support import (
    Runner,
    Scripted,
    carried,
    holdings,
    latencies,
    link,
    one_cell,
    outcomes,
    replay,
    served,
    silence,
)


class Newest(ncs.EvictionRule):
    """Evicts the last to come, and tells of every call."""

    def __init__(self, tell):
        self.tell = tell

    def start(self, view):
        self.stack = []

    def hit(self, content, now):
        self.tell(("hit", content, now))

    def miss(self, content, now):
        self.tell(("miss", content, now))

    def delayed_hit(self, content, now):
        self.tell(("delayed_hit", content, now))

    def insert(self, content, now):
        self.tell(("insert", content, now))
        self.stack.append(content)

    def evict(self, now):
        self.tell(("evict", self.stack[-1], now))
        return self.stack.pop()


def test_a_content_is_inserted_and_its_victim_evicted_when_the_last_byte_arrives():
    run = Runner("simpy")
    calls = []
    trace = replay((0, "x"), (1, "x"), (5, "y"), (7.5, "x"), (9, "y"))
    run(one_cell(10, link(10, 1)), trace, Newest(calls.append))
    assert calls == [
        ("miss", 0, 0),
        ("delayed_hit", 0, 1),
        ("insert", 0, 3),
        ("miss", 1, 5),
        ("hit", 0, 7.5),
        ("evict", 0, 8),
        ("insert", 1, 8),
        ("hit", 1, 9),
    ]


@pytest.mark.parametrize(("forwarding", "expected"), [("pipelined", [10, 2]), ("store-and-forward", [14, 5])])
def test_a_delayed_hit_has_its_own_radio_transfer_and_no_second_fetch(run, forwarding, expected):
    network = one_cell(10, link(1, cost=7), link(5, cost=1), forwarding=forwarding)
    result = run(network, replay((0, "x"), (9, "x")), LRU())
    assert served(result) == [("miss", "origin", expected[0]), ("delayed_hit", "a", expected[1])]
    assert (carried(result, "macro", "a"), carried(result, "a", "users")) == (10, 20)
    assert result.summary[["hit_ratio", "byte_hit_ratio", "cost"]].tolist() == [0, 0, 7 + 1 + 1]


def test_a_delayed_hit_that_joins_before_the_first_byte_waits_for_it(run):
    # The first byte is at the station at 4 s, and the two then share the radio.
    network = one_cell(10, link(10, 2), link(5))
    assert latencies(run(network, replay((0, "x"), (1, "x")), LRU())) == [8, 7]


def test_lfu_does_not_count_delayed_hits(run):
    # y has one true hit and x none, so z replaces x.
    trace = replay((0, "x"), (0.1, "x"), (0.2, "x"), (2, "y"), (4, "y"), (5, "z"), (7, "y"), (8, "x"))
    assert outcomes(run(one_cell(20, link(10)), trace, ncs.policies.LFU()))[-2:] == ["hit", "miss"]


def test_the_bare_network_keeps_nothing_and_joins_nothing(run):
    result = run(one_cell(100, link(10)), replay((0, "x"), (0.5, "x"), (5, "x")), NoCache())
    assert served(result) == [("miss", "origin", 1.5), ("miss", "origin", 1.5), ("miss", "origin", 1)]
    assert result.summary.backhaul_ratio == 1


def test_a_policy_that_places_contents_joins_misses_but_does_not_keep_them(run):
    result = run(one_cell(100, link(10)), replay((0, "x"), (0.5, "x"), (5, "x")), Static({}))
    assert outcomes(result) == ["miss", "delayed_hit", "miss"]


def test_a_content_larger_than_the_cache_is_served_and_evicts_nothing(run):
    trace = replay((0, "x"), (1, "big"), (2, "big"), (3, "x"), size={"x": 10, "big": 11})
    assert outcomes(run(one_cell(10), trace, LRU())) == ["miss", "miss", "miss", "hit"]


def test_a_cache_of_zero_holds_nothing(run):
    assert outcomes(run(one_cell(0), replay((0, "x"), (1, "x"), size=1), LRU())) == ["miss", "miss"]


def test_a_large_content_evicts_as_many_as_it_needs(run):
    probe = holdings(2.5, 3.5)
    sizes = {"x": 10, "y": 10, "z": 10, "big": 20}
    trace = replay((0, "x"), (1, "y"), (2, "z"), (3, "big"), (4, "z"), size=sizes)
    run(one_cell(30), trace, LRU(), processes=[probe.process])
    assert probe.seen == [[0, 1, 2], [2, 3]]


def test_a_rule_may_refuse_a_content():
    run = Runner("simpy")

    class Choosy(Newest):
        def admit(self, content, now):
            return content == 0

    trace = replay((0, "x"), (1, "y"), (2, "y"), (3, "x"))
    assert outcomes(run(one_cell(10), trace, Choosy([].append))) == ["miss", "miss", "miss", "hit"]


def test_a_static_placement_is_there_from_the_start_at_no_cost(run):
    result = run(one_cell(10, link(1, 5, cost=1)), replay((0, "x")), Static({"a": ["x"]}), slot_length=10)
    assert served(result) == [("hit", "a", 0)]
    assert result.summary[["backhaul_bytes", "fill_bytes", "cost"]].tolist() == [0, 0, 0]


@pytest.mark.parametrize("policy", [Static({"a": [0, 1]}), Scripted([0], [0, 1])], ids=["Static", "Scripted"])
def test_a_placement_that_does_not_fit_is_an_error_naming_the_policy(run, policy):
    with pytest.raises(ncs.InputError, match=type(policy).__name__):
        run(one_cell(19), silence(10, 10), policy, slot_length=1, max_slots=2)


def test_only_an_oracle_is_shown_the_popularity_and_results_say_so(run):
    class Peeking(ncs.Policy):
        def start(self, view):
            shown.append(view.expected_requests is not None)

    class Marked(Peeking):
        is_oracle = True

    shown = []
    results = [run(one_cell(), silence(10), each(), slot_length=1, max_slots=1) for each in (Peeking, Marked)]
    assert shown == [result.oracle for result in results] == [False, True]


def test_a_content_worth_nothing_is_not_placed(run):
    class Fixed(ncs.Learner):
        def values(self, view):
            return np.array([[0, 1, -1]])

    probe, policy = holdings(0.5), ncs.policies.Periodic(Fixed(), ncs.solvers.Greedy())
    run(one_cell(30), silence(10, 10, 10), policy, slot_length=1, max_slots=1, processes=[probe.process])
    assert probe.seen == [[1]]
