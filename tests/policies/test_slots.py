import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import AdaptiveSlots, FixedSlots, Retina
from tests.policies.messages import report, taught, view

TYPED = {"types": np.arange(3), "viewing_times": np.array([10.0, 20.0, 30.0])}


def by_type(counts, held=(1, 1, 1)):
    return report([0, 0, 0], held, by_type=counts)


def next_length(threshold, *reports, **changes):
    seen = view(**TYPED, **changes)
    return taught(AdaptiveSlots(threshold), seen, *reports).length(seen)


@pytest.mark.parametrize(
    ("counts", "threshold", "length"),
    [
        ([45, 3, 2], 0.9, 10),  # exactly v is enough
        ([44, 4, 2], 0.9, 30),  # no type reaches v
        ([6, 3, 1], 0.3, 20),  # of two that reach it, the less requested
        ([3, 6, 1], 0.3, 10),
        ([4, 4, 2], 0.4, 20),  # a tie goes to the longer viewing
        ([0, 0, 0], 0.5, 30),  # nobody asked
    ],
)
def test_algorithm_1(counts, threshold, length):
    assert next_length(threshold, by_type(counts)) == length


def test_only_the_last_slot_counts():
    assert next_length(0.9, by_type([1000, 0, 0]), by_type([0, 1, 0])) == 20


def test_slots_stay_longest_until_every_content_has_been_tried():
    first, second = by_type([9, 0, 0], held=[1, 1, 0]), by_type([9, 0, 0], held=[0, 0, 1])
    assert [next_length(0.9, *seen) for seen in ([], [first], [first, second])] == [30, 30, 10]


def test_a_content_too_large_to_try_is_not_waited_for():
    assert next_length(0.9, by_type([9, 0, 0], held=[1, 1, 0]), sizes=np.array([1.0, 1, 3])) == 10


def test_without_viewing_times_the_scenario_sets_the_length():
    assert taught(Retina(), view(), report([9, 0, 0], [1, 1, 1])).decide(view(slot=1)).slot_length == 10


def test_each_cell_follows_its_own_viewers():
    # Viewings of 1 s and 2 s. The caches take one content at a time, so two slots try both.
    network = ncs.Network()
    for name in ("clips", "films"):
        network.add_station(name, cache=2)
        network.add_users(3, [name])
    tastes = {"clips": [1, 0], "films": [0, 1]}
    viewers = ncs.workloads.Viewers(ncs.Catalog([1, 2]), tastes, bitrate=8, bands=None)
    slots = ncs.Scenario(network, viewers, Retina(), max_slots=4).run().slots
    lengths = slots.groupby("station").length.agg(list).to_dict()
    assert lengths == {"clips": [2, 2, 1, 1], "films": [2, 2, 2, 2]}


def test_fixed_slots_take_a_unit():
    assert FixedSlots("2 min").length(view()) == 120


@pytest.mark.parametrize(
    ("make", "message"),
    [(lambda: AdaptiveSlots(90), "threshold is 90"), (lambda: FixedSlots(0), "slot length")],
)
def test_bad_constants_are_refused(make, message):
    with pytest.raises(ncs.InputError, match=message):
        make()
