"""The paper's claims, each with the rule that judges it.

The paper states no figures, so each claim is a difference that must be above zero. Differences are taken seed
by seed, in points: hundredths of popularity-known's utility.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.studies.dynamic_library.runs import Runs
from netcachesim.studies.dynamic_library.setups import (
    ALIKE,
    BANDITS,
    BENCHMARKS,
    FIG_3,
    FIG_4,
    FIG_5,
    KNOWN,
    NO_UPLOADS,
    PAPERS,
    PROPOSED,
    RANDOM,
    RATES,
    TIMED,
    Setup,
)
from netcachesim.studies.study import NOT_RUN, Claim
from netcachesim.studies.verdicts import Case, judge, weakest

_LEAD = "Lead in points of popularity-known's utility"
_OURS = "not in the paper"


def claims(results: Results) -> Iterator[Claim]:
    """A verdict on each claim, in the paper's order, and then on two questions of our own."""
    runs = Runs(results)
    # `--set slots=` gives every set-up the same length, and the claims are then judged at that.
    longest = max((setup.slots for setup in runs.by_setup), default=Setup().slots)
    runs.by_setup = {
        setup._replace(slots=Setup().slots): rows
        for setup, rows in runs.by_setup.items()
        if setup.slots == longest
    }
    for section in (_fig_3, _fig_4, _fig_5, _beyond):
        for claim in section(runs):
            if claim.verdict != NOT_RUN and longest != Setup().slots:
                note = f" Runs of {longest:,} slots, not the paper's {Setup().slots:,}."
                claim = claim._replace(measured=claim.measured + note)
            yield claim


def _beats(runs: Runs, firsts: Sequence[str], seconds: Sequence[str], setups: Iterable[Setup]) -> list[Case]:
    """A case for each set-up: that each of `firsts` leads each of `seconds`."""

    def case(first: str, second: str, setup: Setup) -> Case:
        lead = runs.points(first, setup) - runs.points(second, setup)
        return Case(f"{setup.label}, {first} over {second}", estimate(lead))

    return [weakest([case(*pair, setup) for pair in product(firsts, seconds)]) for setup in setups]


def _each(
    policies: Sequence[str],
    rows: Iterable[Sequence[Setup]],
    figure: Callable[[str, Sequence[Setup]], pd.Series[float]],
) -> Iterator[Case]:
    """A case for each policy under each kind of rate, given the figure from a row of set-ups."""
    for row, policy in product(rows, policies):
        yield Case(f"{RATES[row[0].rates]}, {policy}", estimate(figure(policy, row)))


def _fall(runs: Runs, policy: str, row: Sequence[Setup], start: int = 0, end: int = -1) -> pd.Series[float]:
    """From one set-up of a row to another, in points of the row's first."""
    return runs.points(policy, row[start], scale=row[0]) - runs.points(policy, row[end], scale=row[0])


def _fig_3(runs: Runs) -> Iterator[Claim]:
    def decay(policy: str, row: Sequence[Setup]) -> pd.Series[float]:
        return runs.points(policy, row[0], "early_utility") - runs.points(policy, row[0], "late_utility")

    rows = [[setup] for setup in FIG_3]
    for claim, paper, firsts, seconds in (
        ("the proposed scheme beats every benchmark", "higher", [PROPOSED], BENCHMARKS),
        ("tracking changes in demand, with no uploads, brings a gain", "a cause", [NO_UPLOADS], BENCHMARKS),
        ("users' uploads bring a gain", "a cause", [PROPOSED], [NO_UPLOADS]),
        ("popularity-known is above the other four", "upper bound", [KNOWN], PAPERS[1:]),
        ("random caching is worst", "lowest", PAPERS[:-1], [RANDOM]),
    ):
        yield judge(f"Fig. 3: {claim}", paper, _LEAD, _beats(runs, firsts, seconds, FIG_3))
    yield judge(
        "Fig. 3: the gap to popularity-known narrows with time",
        "narrows",
        "Fall in the gap from the first fifth of the slots to the last, in points",
        _each([PROPOSED], rows, lambda policy, row: decay(KNOWN, row) - decay(policy, row)),
    )
    for claim, names in (("the two UCB benchmarks degrade", BANDITS), ("random caching degrades", [RANDOM])):
        yield judge(
            f"Fig. 3: {claim} with time",
            "all benchmarks degrade",
            "Fall from the first fifth of the slots to the last, in points",
            _each(names, rows, decay),
        )


def _fig_4(runs: Runs) -> Iterator[Claim]:
    def lost_hits(policy: str, row: Sequence[Setup]) -> pd.Series[float]:
        return 100 * (runs.figure(policy, row[0], "hit_ratio") - runs.figure(policy, row[-1], "hit_ratio"))

    span = f"from F = {FIG_4[0][0].initial} to {FIG_4[0][-1].initial}, in points"
    yield judge(
        "Fig. 4: every scheme degrades as the library grows",
        "lower",
        f"Fall {span}",
        _each(PAPERS, FIG_4, lambda policy, row: _fall(runs, policy, row)),
    )
    yield judge(
        "Fig. 4: in a larger library the server serves more requests",
        "the cause",
        f"Fall in the hit ratio {span}",
        _each(PAPERS, FIG_4, lost_hits),
    )
    yield judge(
        "Fig. 4: the lead over the two UCB benchmarks grows with the library",
        "grows",
        f"Rise in the lead {span}",
        _each(BANDITS, FIG_4, lambda policy, row: _fall(runs, policy, row) - _fall(runs, PROPOSED, row)),
    )
    yield judge(
        "Fig. 4: the library's size affects random caching less than the two UCB benchmarks",
        "less",
        f"The size of their change less that of random caching's, {span}",
        _each(
            BANDITS, FIG_4, lambda policy, row: _larger(_fall(runs, policy, row), _fall(runs, RANDOM, row))
        ),
    )


def _larger(first: pd.Series[float], second: pd.Series[float]) -> pd.Series[float]:
    """Seed by seed, with each turned so that its mean is positive. Absolute values would count the noise."""
    return (first if first.sum() >= 0 else -first) - (second if second.sum() >= 0 else -second)


def _fig_5(runs: Runs) -> Iterator[Claim]:
    setups, births = [setup for row in FIG_5 for setup in row], [setup.births for setup in FIG_5[0]]
    two, three, four = map(births.index, (2, 3, 4))
    yield judge(
        "Fig. 5: the two UCB benchmarks beat random caching",
        "higher",
        _LEAD,
        _beats(runs, BANDITS, [RANDOM], setups),
    )
    yield judge(
        "Fig. 5: the two UCB benchmarks degrade as more contents are born",
        "lower",
        f"Fall from {births[0]} birth to {births[-1]}, in points",
        _each(BANDITS, FIG_5, lambda policy, row: _fall(runs, policy, row)),
    )
    yield judge(
        "Fig. 5: they drop sharply from four births on",
        "drops significantly",
        "Fall from 3 births to 4, less any fall from 2 to 3, in points",
        _each(
            BANDITS,
            FIG_5,
            lambda policy, row: _excess(
                _fall(runs, policy, row, three, four), _fall(runs, policy, row, two, three)
            ),
        ),
    )
    everywhere = dict.fromkeys([*(setup for row in FIG_4 for setup in row), *setups])
    yield judge(
        "Figs. 4 and 5: the proposed scheme beats every benchmark throughout",
        "significant improvement",
        _LEAD,
        _beats(runs, [PROPOSED], BENCHMARKS, everywhere),
    )


def _excess(fall: pd.Series[float], before: pd.Series[float]) -> pd.Series[float]:
    """A rise before does not make a small fall sharp."""
    return fall - before if before.sum() > 0 else fall


def _beyond(runs: Runs) -> Iterator[Claim]:
    claim = "Uploads bring a gain when all users want the newest contents"
    yield judge(claim, _OURS, _LEAD, _beats(runs, [PROPOSED], [NO_UPLOADS], [ALIKE]))
    claim = "The proposed scheme beats every benchmark when fills and uploads take time"
    yield judge(claim, _OURS, _LEAD, _beats(runs, [PROPOSED], BENCHMARKS, [TIMED]))
