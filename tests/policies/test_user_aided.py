"""UserAided and its rivals, against hand work."""

from dataclasses import replace
from math import inf, log, sqrt

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.model.layout import Layout
from netcachesim.policies import UserAided, by_name
from netcachesim.policies.user_aided import SCHEMES, learners
from netcachesim.policies.user_aided.flexible import FlexibleCache
from tests.policies.messages import report, taught, view
from tests.support import link, one_cell

SIZES = np.array([1.0, 2, 1])


def two_slots():
    """User 0 has rate 2 and asks for content 0 twice. User 1 has rate 3 and asks for content 1 once."""
    rates = np.array([2.0, 3])
    return (
        replace(report([1, 0, 0], [1, 0, 0]), by_user=(np.array([[0, 0]]),), rates=rates),
        replace(report([1, 1, 0], [1, 0, 1]), by_user=(np.array([[0, 0], [1, 1]]),), rates=rates),
    )


@pytest.mark.parametrize("scale", [1, 1e6])
def test_the_discounted_index_by_hand_in_any_unit(scale):
    seen = view(sizes=scale * SIZES)
    learner = taught(learners.DiscountedUCB(0.5), seen, *two_slots())
    # Over 1.5 slots the rewards are 3 and 6, the demands 1.5 and 2, and the times cached 1.5, 0 and 1.
    radius = sqrt(2 * log(2.5))
    assert learner.values(seen)[0] == pytest.approx([2 + 0.75 * radius / sqrt(1.5), 4 + radius, 0])


def test_as_printed_what_was_asked_for_and_never_cached_goes_first():
    learner = taught(learners.DiscountedUCB(0.5, floor=0), view(sizes=SIZES), *two_slots())
    assert learner.values(view(sizes=SIZES))[0, 1:].tolist() == [inf, 0]


def test_the_windowed_index_by_hand():
    slots = [report([9, 9, 9], [1, 1, 1]), report([2, 3, 0], [1, 0, 1]), report([4, 1, 0], [0, 0, 1])]
    values = taught(learners.WindowedUCB(2), view(), *slots).values(view(slot=3))
    assert values[0] == pytest.approx([6 / 2 + sqrt(log(4)), 4 + sqrt(2 * log(4)), sqrt(2 * log(4))])


def test_the_combinatorial_index_by_hand():
    values = taught(learners.CombinatorialUCB(), view(sizes=SIZES), *two_slots()).values(view(slot=2))
    radius = sqrt(1.5 * log(3))
    assert values[0] == pytest.approx([1 + radius / sqrt(2), 2 + radius, radius])


def test_popularity_known_weights_users_by_mean_rate_and_has_phase_one_before_the_births():
    catalog = ncs.Catalog([1, 2, 3, 4, 5])
    options = {"initial": 4, "births": 1, "every": 1, "channel": ncs.RadioChannel()}
    truth = ncs.workloads.ChangingLibrary(catalog, ncs.Zipf(100), **options).start(
        Layout(one_cell(users=2), 0), 0
    )
    first, second = ncs.RadioChannel().drop(np.zeros(2, int), 0).mean_rates
    seen, learner = view(5, sizes=catalog.sizes, truth=truth, slot=1), learners.KnownPopularity()
    assert learner.values(seen)[0] == pytest.approx([first, 0, 3 * second, 0, 0])
    assert learner.rewards(seen)[0] == pytest.approx([0, 2 * second, 0, 0, 5 * first])


def phase_two(devices, explore=1.0, worth=(0,) * 8, slot=12, seed=0, alive=(True,) * 8):
    """Contents 0 to 3 fill a cache of 5 in that order, so 1, 2 and 3 are flexible; 2 has the least reward."""
    seen = view(
        8,
        seed=seed,
        sizes=np.array([2.0, 1, 1, 1, 1, 2, 4, 1]),
        capacities=np.array([5.0]),
        born=np.array([0, 0, 0, 12, 3, 12, 12, 0]),
        alive=np.array(alive),
        devices=(devices,),
        slot=slot,
    )
    cache, placement = FlexibleCache(0.6, explore, 3, 9), np.repeat([1.0, 0], 4)
    cache.start(seen)
    cache.reset(placement, np.arange(8.0, 0, -1))
    cache.update(seen, placement, np.array([0.0, 3, 1, 2, 0, 0, 0, 0]), np.array(worth))
    return np.flatnonzero(placement).tolist(), cache.uploaders


@pytest.mark.parametrize(
    ("devices", "held", "uploaders"),
    [
        ({7: 4}, [0, 1, 3, 4], {4: 7}),
        ({7: 5}, [0, 1, 5], {5: 7}),
        ({7: 5, 8: 4}, [0, 4, 5], {5: 7, 4: 8}),
        ({7: 6, 8: 7, 9: 3}, [0, 1, 2, 3], {}),  # Too large, not new, and cached already.
    ],
)
def test_the_flexible_contents_of_lowest_reward_make_room(devices, held, uploaders):
    assert phase_two(devices) == (held, uploaders)


def test_an_old_or_retired_content_is_not_uploaded():
    assert phase_two({7: 4}, slot=13)[1] == phase_two({7: 4}, alive=np.arange(8) != 4)[1] == {}


@pytest.mark.parametrize(("requests", "uploaders"), [(5, {}), (6, {5: 7})])
def test_without_exploring_a_content_needs_more_requests_than_those_it_replaces(requests, uploaders):
    assert phase_two({7: 5}, 0, [0, 9, 2, 3, 0, requests, 0, 0])[1] == uploaders


def test_exploring_happens_with_its_chance_and_any_holder_may_upload():
    uploaders = [phase_two({7: 4, 8: 4}, 0.8, seed=seed)[1].get(4) for seed in range(400)]
    assert [uploaders.count(user) for user in (None, 7, 8)] == pytest.approx([80, 160, 160], abs=32)


def paper(policy, network=None, slots=40, seed=0, sizes=None, **options):
    catalog = ncs.Catalog(sizes) if sizes is not None else ncs.Catalog.uniform(150, 1, 2)
    workload = ncs.workloads.ChangingLibrary(catalog, **options)
    return ncs.Scenario(network or one_cell(15, users=8), workload, policy, max_slots=slots).run(seed)


def test_phase_one_foresees_neither_the_births_nor_the_retirements_of_its_slot():
    """Content 0 is the most wanted and is retired, so one of the two places stays empty."""
    before = view(4, alive=np.array([True, True, True, False]), born=np.array([0, 0, 0, -1]))
    after = replace(before, slot=9, alive=np.array([False, True, True, True]), born=np.array([0, 0, 0, 9]))
    policy = taught(by_name("library-cucb"), before, report([3, 2, 1, 0], [0, 0, 0, 0]))
    assert policy.decide(after).placement.tolist() == [[0, 1, 0, 0]]


def test_fills_come_every_ninth_slot_and_uploads_every_third():
    result = paper(UserAided(explore=1))
    assert result.slots.slot[result.slots.fill_bytes > 0].tolist() == [0, 9, 18, 27, 36]
    assert result.events.slot[result.events.event == "upload"].tolist() == list(range(3, 40, 3))
    assert "upload" not in set(paper(UserAided(flexible=0)).events.event)


class Spy(ncs.Policy):
    """Runs a policy and logs its views and decisions."""

    feedback, needs_requests_by_user = "all", True

    def __init__(self, policy):
        self.policy, self.is_oracle, log = policy, policy.is_oracle, []
        self.log, self.write = log, lambda *entry: log.append(entry)

    def start(self, view):
        self.policy.start(view)

    def observe(self, report):
        self.policy.observe(report)

    def decide(self, view):
        decision = self.policy.decide(view)
        self.write(view, None if decision.placement is None else decision.placement.copy(), decision.uploads)
        return decision


def test_the_incentive_is_paid_until_the_next_phase_one():
    spy = Spy(UserAided(explore=1, new_for=1))
    paper(spy, slots=12, every=6)
    assert [bool(uploads) for _, _, uploads in spy.log] == [False] * 6 + [True] * 3 + [False] * 3


@pytest.mark.parametrize("name", SCHEMES)
def test_no_policy_sees_a_content_before_its_birth(name):
    """One cell runs well ahead of the other, and the two catalogs differ from the births of slot 18 on."""
    network = one_cell(15, users=4)
    network.add_station("b", 15, backhaul=link(delay=2))
    network.add_users(4, "b")
    sizes, decisions = ncs.Catalog.uniform(150, 1, 2).sizes, []
    for later in (sizes[115:], np.full(35, 0.5)):
        spy = Spy(by_name(name))
        paper(spy, network, 20, sizes=np.append(sizes[:115], later), channel=ncs.RadioChannel())
        for seen, placement, uploads in spy.log:
            assert (seen.born >= 0).sum() == 100 + seen.slot // 3 * 3
            assert (seen.truth is not None) == (name == "library-known")
            if placement is not None:
                assert set(np.flatnonzero(placement[0, 100 + max(seen.slot - 1, 0) // 3 * 3 :])) <= {
                    content - 100 - max(seen.slot - 1, 0) // 3 * 3 for _, content in uploads
                }
        decisions.append([p.tolist() for seen, p, _ in spy.log if p is not None and seen.slot < 18])
    assert decisions[0] == decisions[1]


@pytest.mark.parametrize("name", [name for name in SCHEMES if name != "library-known"])
def test_no_policy_gains_from_the_numbering(name):
    """Contents that a policy cannot tell apart are placed equally often, in either phase."""
    held = []
    for seed in range(150):
        seen = view(
            12,
            seed=seed,
            capacities=np.array([5.0]),
            alive=np.ones(12, bool),
            born=np.repeat([0, 3], [10, 2]),
            devices=({0: 10, 1: 11},),
        )
        at_first = replace(seen, alive=np.arange(12) < 10)
        policy = taught(by_name(name), at_first)
        first = policy.decide(at_first).placement.copy()
        later = policy.decide(replace(seen, slot=3)).placement
        held.append([first[0], (first if later is None else later)[0]])
    for counts in np.sum(held, axis=0):
        assert counts[:10] == pytest.approx([counts[:10].mean()] * 10, abs=4 * sqrt(150 / 4))
        assert abs(counts[:5].sum() - counts[5:10].sum()) < 4 * sqrt(150 * 25 / 9)
        assert abs(counts[10] - counts[11]) < 4 * sqrt(150)


@pytest.mark.parametrize("name", SCHEMES)
def test_each_runs_on_tiers_and_overlapping_cells_with_timed_links(name):
    network = ncs.Network()
    network.add_station("hub", 20, backhaul=link(20, 0.1))
    for station, delay in (("a", 0.01), ("b", 0.4)):
        network.add_station(station, 15, "hub", link(10, delay), link(12, 0.01))
    network.add_users(4, ["a", "b"])
    network.add_users(4, ["b", "a"])
    result = paper(by_name(name), network, 20, channel=ncs.RadioChannel())
    assert result.summary.hits > 0 == result.summary.unfinished
    assert result.oracle == (name == "library-known")


def trace_of(*rows):
    frame = pd.DataFrame(rows, columns=["time", "user", "content"])
    network = one_cell(5, users=2)
    return network, ncs.workloads.Replay(frame)


def test_on_a_trace_phase_one_places_only_what_has_been_asked_for():
    network, trace = trace_of((0, 0, "old"), (9.5, 1, "old"), (9.6, 1, "unheard of"))
    result = ncs.Scenario(network, trace, UserAided(), slot_length=1).run()
    assert result.requests.outcome.tolist() == ["miss", "hit", "miss"]


def test_on_a_trace_a_user_uploads_the_new_content_that_it_last_asked_for():
    network, trace = trace_of((0, 0, "old"), (1.5, 1, "new"), (3.5, 0, "new"), (3.6, 1, "old"))
    result = ncs.Scenario(network, trace, UserAided(flexible=0.4), slot_length=1).run()
    assert result.requests.outcome.tolist() == ["miss", "miss", "hit", "miss"]
    assert result.summary.fill_bytes == 0


def test_it_needs_a_slot_length():
    with pytest.raises(ncs.InputError, match="slot_length"):
        ncs.Scenario(*trace_of((0, 0, "old")), UserAided())


@pytest.mark.parametrize(
    "wrong", [{"flexible": 3}, {"explore": -1}, {"discount": 2}, {"main_every": 0}, {"solver": "greedy"}]
)
def test_bad_input_is_named(wrong):
    with pytest.raises(ncs.InputError, match=next(iter(wrong))):
        UserAided(**wrong)
