import pytest

import netcachesim as ncs
from netcachesim.workloads import Slotted


def requests(policy, rate=None, asks=3, slots=8, popularity=(5, 3, 2), **options):
    net = ncs.Network()
    net.add_station("a", 100, backhaul=ncs.Link(rate=rate))
    net.add_users(2, ["a"]), net.add_users(1, [])
    workload = Slotted(ncs.Catalog.equal(3, 100), popularity, asks, slot_length="2 s")
    return ncs.Scenario(net, workload, policy, max_slots=slots, **options).run(seed=4).requests


def by_user(table):
    return table.groupby("user").content.agg(list).tolist()


@pytest.mark.filterwarnings("ignore:.*is overloaded")
def test_each_user_asks_in_every_slot_however_slow_the_answers():
    table = requests(ncs.policies.NoCache(), rate=8)
    assert table.groupby(["time", "user"]).size().to_dict() == {
        (2 * t, u): 3 for t in range(8) for u in range(3)
    }


def test_the_kth_request_is_the_same_whatever_the_policy_and_the_grouping():
    expected = by_user(requests(ncs.policies.LRU()))
    assert by_user(requests(ncs.policies.JointCoded(), rate=80, fills="blocking")) == expected
    assert by_user(requests(ncs.policies.LRU(), asks=1, slots=24)) == expected
    assert expected[0] != expected[1]


def test_each_user_has_the_taste_of_its_home():
    table = requests(ncs.policies.NoCache(), asks=250, popularity={"a": [3, 1, 0], "macro": [0, 0, 1]})
    assert set(table.content[table.station == "macro"]) == {2}
    # Four standard deviations of 4,000 draws.
    assert table.content[table.station == "a"].mean() == pytest.approx(0.25, abs=0.028)
