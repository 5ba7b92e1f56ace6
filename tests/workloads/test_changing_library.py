"""The changing library: its demand, and its utility, against hand work."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.model.layout import Layout
from netcachesim.workloads import ChangingLibrary
from tests.support import link, one_cell

CERTAIN = ncs.Zipf(100)
"""Everybody draws only its favourite."""


def library(popularity=CERTAIN, sizes=(1,) * 400, **options):
    return ChangingLibrary(ncs.Catalog(sizes), popularity, **{"initial": 4, "limit": 6} | options)


def demand(workload, users=2, seed=0):
    return workload.start(Layout(one_cell(users=users), 0), seed)


def test_requests_births_and_retirements_by_hand():
    """Favourites are at ranks 0 and 2. One content is born a slot, and the library holds three."""
    run = demand(library(initial=3, limit=3, births=1, every=1))
    assert [part.tolist() for part in run.ask(np.arange(2), 0, 0)] == [[0, 1], [0, 2]]
    # Content 1 alone was never asked for, so it leaves: the ranks are 3, 0, 2.
    assert run.history[1].ranking.tolist() == [3, 0, 2]
    assert np.flatnonzero(run.library(1).alive).tolist() == [0, 2, 3]
    # Whoever is given the newborn loses what it held. Each asks for its favourite unless it holds it.
    expected = {(3, 2): [[], []], (0, 3): [[0, 1], [3, 2]]}[tuple(run.devices(1))]
    assert [part.tolist() for part in run.ask(np.arange(2), 1, 1)] == expected


@pytest.mark.parametrize("retire", ["fewest", "stalest"])
@pytest.mark.parametrize("entry", ["top", "random"])
def test_every_slot_keeps_the_rules(entry, retire):
    run = demand(library(ncs.Zipf(1), initial=10, limit=14, entry=entry, retire=retire), users=4)
    requests, last = np.zeros(400), np.zeros(400)
    for slot in range(1, 120):
        users, contents = run.ask(np.arange(4), slot, slot - 1)
        before, now = run.library(slot - 1), run.library(slot)
        np.add.at(requests, contents, 1)
        last[contents] = slot - 1
        assert before.alive[contents].all()
        assert len(set(zip(users, contents, strict=True))) == len(users)
        assert (contents != run.devices(slot - 1)[users]).all()

        newborn, left = np.flatnonzero(now.born == slot), before.alive & ~now.alive
        assert len(newborn) == (0 if slot % 3 else 3)
        assert now.alive.sum() == min(14, 10 + slot // 3 * 3)
        assert set(newborn) <= set(run.devices(slot))
        for user, content in enumerate(run.devices(slot)):
            assert content in [*newborn, *(contents[users == user].tolist() or [run.devices(slot - 1)[user]])]
        merit = requests if retire == "fewest" else last
        assert merit[left].max(initial=0) <= merit[before.alive & now.alive].min()
        last[newborn] = slot


def test_a_random_entry_is_even_over_the_ranks_and_keeps_the_others_order():
    history = demand(library(initial=5, limit=5, births=1, every=1, entry="random")).history
    ranks = [history[slot].ranking.tolist().index(4 + slot) for slot in range(1, 396)]
    assert abs(np.bincount(ranks) - 79).max() < 4 * 8
    stayed = [content for content in history[1].ranking if content < 5]
    assert stayed == sorted(stayed)


def test_requests_come_as_often_as_an_oracle_is_told():
    # Zipf 1 over three contents is 6, 3 and 2 elevenths, and the second user's is shifted by one.
    run = demand(library(ncs.Zipf(1), initial=3, births=0, shift=1, draws=2))
    chances = 1 - (np.array([5, 8, 9]) / 11) ** 2
    assert run.expected_requests(1, 0, 0)[0, :4] == pytest.approx([*(chances + np.roll(chances, 1)), 0])
    seen = sum(np.bincount(run.ask(np.arange(2), 0, slot)[1], minlength=3) for slot in range(2000))
    told = sum(run.expected_requests(1, slot, 0)[0, :3] for slot in range(2000))
    assert seen == pytest.approx(told, abs=4 * np.sqrt(2000 / 2))


def test_a_cell_that_lags_sees_no_later_birth():
    run = demand(library())
    assert run.library(30).born.max() == 30
    assert run.library(2).born.tolist() == [0] * 4 + [-1] * 396
    assert not run.expected_requests(1, 2, 5)[:, 4:].any()


def test_demand_is_the_same_under_every_policy_and_on_any_links():
    workload = library(ncs.Zipf(1), initial=10, limit=14, channel=ncs.RadioChannel())
    runs = []
    for name, speed in (("nocache", None), ("lru", 0.5), ("user-aided", 0.5), ("library-known", None)):
        network = one_cell(5, link(speed, 0.3), link(speed), users=2)
        network.add_station("b", 5, backhaul=link(speed, 2))
        network.add_users(2, ["b", "a"])
        network.add_users(1, [])
        requests = ncs.Scenario(network, workload, ncs.policies.by_name(name), max_slots=20).run(1).requests
        runs.append(requests.groupby("user").content.agg(list).to_dict())
    assert len(runs[0]) == 5
    assert all(run == runs[0] for run in runs)


def test_utility_is_size_times_rate_times_gain():
    """User 0 hits content 0, of 2 units, and user 1 misses content 2, of 3. Then each holds its favourite."""
    workload = library(sizes=[20, 10, 30, 10], births=0, unit=10, channel=ncs.RadioChannel())
    result = ncs.Scenario(one_cell(20, users=2), workload, ncs.policies.Static({"a": [0]}), max_slots=2).run(
        3
    )
    first, second = ncs.RadioChannel().drop(np.zeros(2, int), 3).rates(0)
    assert result.slots.utility.tolist() == pytest.approx([2 * first + 0.3 * 3 * second, 0])
    assert result.summary.utility == pytest.approx((2 * first + 0.9 * second) / 2)


class Uploading(ncs.Policy):
    """Station "a" has content 4 uploaded in slot 1, when it is born. The others fetch it if `fetch`."""

    def __init__(self, fetch=False):
        self.fetch = fetch

    def decide(self, view):
        if view.slot != 1 or not (self.fetch or view.stations == ("a",)):
            return ncs.Decision()
        holders = {(0, content): user for user, content in view.devices[0].items() if content == 4}
        return ncs.Decision(np.eye(5)[[4]], uploads=holders if view.stations == ("a",) else {})


def one_birth(network, policy):
    workload = library(sizes=[10] * 5, births=1, every=1, shift=0, slot_length=100)
    return ncs.Scenario(network, workload, policy, max_slots=2).run()


def test_an_instant_upload_serves_the_others_less_the_incentive_and_spares_the_backhaul():
    result = one_birth(one_cell(10, users=3), Uploading())
    assert result.slots.utility.tolist() == pytest.approx([3 * 10 * 0.3, 2 * 10 * 0.8])
    assert result.slots.backhaul_bytes[1] == 0


def test_a_request_that_waits_for_an_upload_earns_the_servers_gain():
    result = one_birth(one_cell(10, radio=link(2), users=2), Uploading())
    late = result.requests.iloc[-1]
    # 5 s up the radio, with the way down running behind it.
    assert (late.content, late.outcome, late.latency) == (4, "delayed_hit", pytest.approx(5))
    assert result.slots.utility[1] == pytest.approx(3)
    assert result.slots.backhaul_bytes[1] == 0


@pytest.mark.parametrize(("fetch", "gain"), [(False, 0.8), (True, 1)])
@pytest.mark.parametrize("stations", ["ab", "ba"])
def test_the_incentive_is_owed_by_the_station_that_serves(stations, fetch, gain):
    network = ncs.Network()
    for name in stations:
        network.add_station(name, 10)
    network.add_users(3, ["b", "a"])
    slots = one_birth(network, Uploading(fetch)).slots
    assert slots.utility[slots.slot == 1].sum() == pytest.approx(2 * 10 * gain)


def test_an_uploader_owes_itself_nothing_and_a_mark_lasts_one_slot():
    run, users = demand(library()), np.arange(2)
    for slot, uploads in enumerate([{1: 0}, {}]):
        run.decided(0, slot, np.eye(400)[1], uploads, True)
        run.ask(users, slot, slot)
    scores = run.scores(np.array([0, 0, 1]), np.array([0, 1, 1]), np.ones(3, int), np.ones(3))
    assert scores["utility"] == pytest.approx([1, 0.8, 1])


def test_a_catalog_that_runs_out_is_an_error():
    workload = library(sizes=[1] * 7)
    assert len(ncs.Scenario(one_cell(), workload, ncs.policies.LRU(), max_slots=6).run().slots) == 6
    with pytest.raises(ncs.InputError, match="none left to be born in slot 6"):
        ncs.Scenario(one_cell(), workload, ncs.policies.LRU(), max_slots=7).run()


@pytest.mark.parametrize(
    "wrong",
    [
        {"initial": 401},
        {"limit": 3},
        {"entry": "first"},
        {"every": 0},
        {"channel": 1},
        {"popularity": [1, 2]},
    ],
)
def test_bad_input_is_named(wrong):
    with pytest.raises(ncs.InputError, match=next(iter(wrong))):
        library(**wrong)
