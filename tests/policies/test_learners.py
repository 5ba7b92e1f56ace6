from math import inf

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import by_name, learners
from tests.policies.messages import report, taught, view

# Content 0 is held twice and earns 4 and 2, content 1 once and earns 1, content 2 never.
TWO_SLOTS = (report([4, 1, 9], [1, 1, 0]), report([2, 7, 9], [1, 0, 0]))


def test_ucb_is_the_mean_plus_the_radius_and_the_untried_go_first():
    # In slot t = 3: 1.5 ln 3 = 1.647918, whose root is 1.283713, and the root of its half 0.907722.
    values = taught(learners.UCB(), view(), *TWO_SLOTS).values(view(slot=2))
    assert values[0] == pytest.approx([3.907722, 2.283713, inf], abs=1e-6)


def test_ucb_keeps_stations_apart():
    ucb = taught(learners.UCB(radius=0), view(2, stations=2), report([[3, 0], [5, 6]], [[1, 0], [1, 1]]))
    assert ucb.values(view(2, stations=2, slot=1)).tolist() == [[3, inf], [5, 6]]


def test_ucb_as_printed_credits_every_held_content_with_the_change_in_hit_ratio():
    # 5 hits from 10 users, then 4 from the 5 who were free: the ratio goes 0, 0.5, 0.8.
    slots = report([4, 1, 0], [1, 1, 0], free=5), report([1, 0, 3], [1, 0, 1])
    ucb = taught(learners.UCB(0, reward="hit-ratio-change"), view(), *slots)
    assert ucb.values(view(slot=2))[0] == pytest.approx([(0.5 + 0.3) / 2, 0.5, 0.3])


def test_a_content_that_nobody_asked_for_may_still_take_spare_room():
    for learner in (learners.UCB(0), learners.EpsilonGreedy(0), learners.TripleSmoothing()):
        values = taught(learner, view(), report([0, 0, 0], [1, 1, 1])).values(view(slot=1))
        assert ((values > 0) & (values < 1e-6)).all()


def test_cfaud_scales_counts_by_users_over_those_who_were_free_to_ask():
    # All 10 ask in the first slot, 4 in the second, and nobody in the third, which must not count.
    slots = report([2, 0], [1, 0], free=4), report([2, 1], [1, 1], free=0), report([0, 0], [1, 1])
    cfaud = taught(learners.AvailabilityUCB(radius=0), view(2), *slots)
    assert cfaud.values(view(2, slot=3))[0] == pytest.approx([(2 + 2 * 2.5) / 2, 2.5])


@pytest.mark.parametrize(("length", "awake"), [(4, [0, 0, 0]), (5, [1, 0, 1]), (20, [1, 1, 1])])
def test_cfaud_lets_a_content_sleep_whose_viewing_outlasts_the_slot(length, awake):
    seen = view(types=np.array([0, 1, 0]), viewing_times=np.array([5.0, 20.0]), slot_length=length)
    assert (taught(learners.AvailabilityUCB(), seen).values(seen)[0] > 0).tolist() == awake


def test_ucb_cs_has_2_under_the_root():
    # 2 ln 3 = 2.197225, whose root is 1.482304, and the root of its half 1.048147.
    values = taught(learners.SleepingUCB(), view(), *TWO_SLOTS).values(view(slot=2))
    assert values[0] == pytest.approx([4.048147, 2.482304, inf], abs=1e-6)


def test_ucb_cs_lets_sleep_only_what_an_overlapping_cell_holds():
    reach = np.array([[1, 1, 0], [0, 0, 1]], dtype=bool)
    held = np.array([[1, 0, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]], dtype=bool)
    seen = view(4, stations=3, reach=reach, held=held)
    awake = taught(learners.SleepingUCB(), seen).values(seen) > 0
    assert awake.tolist() == [[1, 0, 1, 1], [0, 1, 0, 1], [1, 1, 1, 1]]


def test_epsilon_greedy_gives_the_means_but_in_one_slot_of_ten():
    greedy, seen = taught(learners.EpsilonGreedy(), view(), *TWO_SLOTS), view()
    values = np.array([greedy.values(seen)[0] for _ in range(4000)])
    explored = ~np.isclose(values[:, :2], [3, 1]).all(axis=1)
    assert explored.mean() == pytest.approx(0.1, abs=0.015)  # 3 standard errors
    assert (values[explored, 0] > values[explored, 1]).mean() == pytest.approx(0.5, abs=0.075)
    assert np.isinf(values[:, 2]).all()


def test_myopic_keeps_only_what_was_held_and_asked_for_in_the_last_slot():
    slots = report([5, 5, 5, 5], [1, 1, 1, 1]), report([1, 0, 3, 0], [1, 1, 0, 0])
    myopic, seen = taught(learners.Myopic(), view(4), *slots), view(4)
    values = np.array([myopic.values(seen)[0] for _ in range(900)])
    assert np.isinf(values[:, 0]).all()
    assert np.bincount(values[:, 1:].argmax(axis=1)) == pytest.approx([300] * 3, abs=45)


def test_triple_smoothing_after_one_count():
    # With alpha 1/2, a count of 8 smooths to 4, 2, 1: level 7, slope 14 - 12 + 2.5 = 4.5, curve 1.
    sccp = taught(learners.TripleSmoothing(0.5), view(1), report([8], [0]))
    assert sccp.values(view(1))[0] == pytest.approx([7 + 4.5 + 1 / 2])


def test_triple_smoothing_forecasts_a_parabola_exactly():
    slots = [report([5, 3 * t, t * t], [0, 0, 0]) for t in range(400)]
    values = taught(learners.TripleSmoothing(), view(), *slots).values(view())
    assert values[0] == pytest.approx([5, 1200, 160_000], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "kept"),
    [("retina", [0, 1, 1]), ("f-ucb", [0, 1, 1]), ("smallest", [0, 1, 1])]
    + [(name, [1, 0, 0]) for name in ("t-ucb", "ucb", "cfaud", "ucb-cs", "sccp")],
)
def test_which_schemes_divide_by_size(name, kept):
    # Content 0 is asked for most, and least per byte: 6 / 4 against 5 / 2 and 4 / 2.
    cell = {"sizes": np.array([4.0, 2, 2]), "capacities": np.array([4.0])}
    policy = taught(by_name(name), view(**cell), report([6, 5, 4], [1, 1, 1]))
    assert policy.decide(view(slot=1, **cell)).placement[0].tolist() == kept


def test_of_the_papers_learners_only_sccp_sees_misses():
    names = ["retina", "f-ucb", "t-ucb", "ucb", "cfaud", "ucb-cs", "epsilon-greedy", "sccp", "myopic"]
    assert [name for name in names if by_name(name).feedback != "cached"] == ["sccp"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: learners.UCB(radius=-1), "radius is -1"),
        (lambda: learners.UCB(reward="request"), 'Did you mean "requests"'),
        (lambda: learners.EpsilonGreedy(10), "epsilon is 10"),
        (lambda: learners.TripleSmoothing(1), "alpha is 1"),
    ],
)
def test_bad_constants_are_refused(make, message):
    with pytest.raises(ncs.InputError, match=message):
        make()
