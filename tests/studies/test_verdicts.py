from math import inf, nan

import pytest

from netcachesim.results.intervals import Estimate, estimate
from netcachesim.studies.study import FAILS, HOLDS, NOT_RUN, PARTLY
from netcachesim.studies.verdicts import UNDECIDED, Case, combined, judge, weakest


def test_the_interval_is_students():
    # The standard deviation is 1, and tables give t = 4.303 for two degrees of freedom.
    assert estimate([1, nan, 2, 3]) == pytest.approx((2, 4.303 / 3**0.5), abs=1e-3)


def test_too_few_seeds():
    assert estimate([5]) == (5, inf)
    assert estimate([nan]) is None


@pytest.mark.parametrize(
    ("figure", "bounds", "verdict"),
    [
        (Estimate(3, 2), (), HOLDS),
        (Estimate(3, 4), (), UNDECIDED),
        (Estimate(-3, 2), (), FAILS),
        (Estimate(0, 0), (), FAILS),  # a tie is no lead
        (Estimate(50, inf), (), UNDECIDED),
        (Estimate(0, 1), (-2, 2), HOLDS),
        (Estimate(0, 3), (-2, 2), UNDECIDED),  # noise must not make two things alike
        (Estimate(4, 1), (-2, 2), FAILS),
        (None, (), NOT_RUN),
    ],
)
def test_a_case_is_judged_by_its_whole_interval(figure, bounds, verdict):
    assert Case("a", figure, *bounds).verdict == verdict


@pytest.mark.parametrize(
    ("verdicts", "verdict"),
    [
        ([HOLDS, HOLDS, NOT_RUN], HOLDS),
        ([HOLDS, FAILS], PARTLY),
        ([HOLDS, UNDECIDED], PARTLY),
        ([FAILS, UNDECIDED], FAILS),
        ([UNDECIDED], UNDECIDED),
        ([NOT_RUN], NOT_RUN),
    ],
)
def test_combined(verdicts, verdict):
    assert combined(verdicts) == verdict


def test_the_weakest_case_is_the_least_sure_and_then_the_smallest():
    sure, small, noisy = Case("a", Estimate(9, 1)), Case("b", Estimate(2, 1)), Case("c", Estimate(5, 6))
    assert weakest([sure, small, noisy]) == noisy
    assert weakest([sure, small, Case("d", None)]).label == "b (2 of 3 pairs run)"


def test_a_claim_says_what_was_not_run():
    claim = judge("A wins", "higher", "Lead", [Case("a", Estimate(3, 1)), Case("b", None)])
    assert claim.measured == "Lead. a: 3.0 ± 1.0. Only 1 of 2 cases; --full runs all."


def test_many_cases_are_given_by_their_extremes_and_exceptions():
    claim = judge("A wins", "higher", "Lead", [Case(f"n={n}", Estimate(n, 0.5)) for n in (3, -1, 9, 2, 4, 5)])
    assert claim.measured == (
        "Lead. 5 of 6 cases hold, from -1.0 ± 0.5 (n=-1) to 9.0 ± 0.5 (n=9). "
        "The others: n=-1: -1.0 ± 0.5 (fails)."
    )
