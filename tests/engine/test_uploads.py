"""Uploads from users, and a library that changes."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.workloads.base import Demand, Library, Workload
from tests.support import carried, holdings, link, one_cell, served


class Owners(Workload):
    """User 0 holds content 1, which is born in slot 1. User 1 asks for it from then on."""

    catalog = ncs.Catalog([10, 10])

    def fit(self, network):
        pass

    def start(self, layout, seed):
        return Asking()


class Asking(Demand):
    def ask(self, users, now, slot):
        return np.ones(min(slot, 1), dtype=int), np.ones(min(slot, 1), dtype=int)

    def library(self, slot):
        return Library(np.array([True, slot > 0]), np.array([0, 1 if slot else -1]))

    def devices(self, slot):
        return np.array([1 if slot else -1, -1])

    def expected_requests(self, seconds, slot, ahead):
        raise NotImplementedError


class Uploading(ncs.Policy):
    def __init__(self, slots=(1, 2), user=0):
        self.slots, self.user = slots, user

    def decide(self, view):
        if view.slot not in self.slots:
            return ncs.Decision(np.zeros((1, 2)))
        return ncs.Decision(np.array([[0.0, 1]]), uploads={(0, 1): self.user})


def cell(speed=2):
    return one_cell(10, link(1), link(speed, delay=0.5), users=2)


@pytest.mark.parametrize("fills", ["background", "blocking"])
def test_an_upload_starts_when_the_list_is_heard_and_is_usable_when_it_ends(run, fills):
    # The second list is heard at 11 s. The upload takes 5 s, and the radio's 0.5 s.
    probe = holdings(16.4, 16.6)
    options = {"slot_length": 10, "max_slots": 3, "fills": fills, "processes": [probe.process]}
    result = run(cell(), Owners(), Uploading(), **options)
    assert probe.seen == [[], [1]]
    assert served(result) == [("delayed_hit", "a", 6), ("hit", "a", 6)]
    assert (carried(result, "users", "a"), result.summary.backhaul_bytes) == (10, 0)
    assert result.events.query("event == 'upload'")[["time", "items"]].to_numpy().tolist() == [[11, 1]]


def test_an_instant_upload_counts_on_the_radio(run):
    result = run(cell(), Owners(), Uploading(), slot_length=10, max_slots=2, fills="instant")
    assert served(result) == [("hit", "a", 6)]
    assert (carried(result, "users", "a"), result.summary.backhaul_bytes) == (10, 0)


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        (Uploading(user=1), "asked user 1 to upload content 1 .* no such user in reach holds it"),
        (Uploading(slots=[0]), "placed content 1, which is not in the library in slot 0"),
    ],
)
def test_a_policy_cannot_have_what_does_not_exist(run, policy, message):
    with pytest.raises(ncs.InputError, match=message):
        run(cell(), Owners(), policy, slot_length=10, max_slots=2)
