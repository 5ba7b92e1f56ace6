"""The paper's claims, each with the rule that judges it.

A point is 1 % of the span from the lower bound to x0. "Better" is a difference above zero, and "RH" is RH1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.studies.rolling_horizon import printed
from netcachesim.studies.rolling_horizon.runs import Runs, per_cent
from netcachesim.studies.rolling_horizon.setups import (
    EXACT,
    GREEDY,
    HALF_GREEDY,
    HORIZONS,
    LARGE,
    LB,
    ONLINE,
    PLANNERS,
    SAMPLED,
    SINGLE,
    SMALL,
    X0,
)
from netcachesim.studies.study import FAILS, HOLDS, NOT_RUN, Claim
from netcachesim.studies.verdicts import Case, judge, weakest

CLOSE = 5
"""Points within which two costs are alike: about the spread from RH1 to RH3 in the paper's Table II."""

BySeed: TypeAlias = "pd.Series[float]"
_ROOMY = [name for name in SMALL if name.endswith(".4")]
_TIGHT = [name for name in SMALL if name not in _ROOMY]
_TIMING = "A time depends on the machine, so no study records one. benchmarks/bench_solvers.py measures it."


def claims(results: Results) -> Iterator[Claim]:
    """A verdict on each claim, in the paper's order."""
    runs = _Judge(results)
    for section in (_headlines, _table_2, _table_3, _single_copy, _greedy):
        yield from section(runs)


class _Judge(Runs):
    """Differences seed by seed, in which the luck of a day's demand cancels."""

    def lead(self, instance: str, policy: str, rival: str, method: str = EXACT) -> BySeed:
        return self.proportional(instance, rival, method) - self.proportional(instance, policy, method)

    def leads(self, policies: Sequence[str], rivals: Sequence[str]) -> list[Case]:
        """For each small instance, the least lead of one of these policies over one of these rivals."""
        pairs = [(policy, rival) for policy in policies for rival in rivals]
        return [
            weakest([Case(f"{name}, {a} over {b}", estimate(self.lead(name, a, b))) for a, b in pairs])
            for name in SMALL
        ]

    def loss(self, instance: str, method: str, policy: str = "rh1", against: str = EXACT) -> BySeed:
        """How many points more the policy costs with this method."""
        return self.proportional(instance, policy, method) - self.proportional(instance, policy, against)

    def gains(self, pairs: Iterable[tuple[str, str]], method: str) -> list[Case]:
        """How many points less RH1 costs on the first instance of each pair than on the second."""
        return [
            Case(
                f"{a} over {b}",
                estimate(self.proportional(b, "rh1", method) - self.proportional(a, "rh1", method)),
            )
            for a, b in pairs
        ]


def _each(
    instances: Iterable[str], figure: Callable[[str], BySeed], low: float = 0, high: float = math.inf
) -> list[Case]:
    return [Case(name, estimate(figure(name)), low, high) for name in instances]


def _in_most(claim: Claim, cases: list[Case]) -> Claim:
    """A claim about most instances holds, or fails, once more than half of the paper's do."""
    for verdict in (HOLDS, FAILS):
        if sum(case.verdict == verdict for case in cases) > len(cases) / 2:
            return claim._replace(verdict=verdict)
    return claim


def _headlines(runs: _Judge) -> Iterator[Claim]:
    for rival, name in (("lru-m", "LRU(M)"), ("lru-s", "LRU(S)")):

        def saved(instance: str, rival: str = rival) -> BySeed:
            least, ours, theirs = (runs.figure(instance, policy) for policy in (LB, "rh1", rival))
            return per_cent(theirs - ours, theirs - least)

        yield judge(
            f"RH cuts the cost of LRU updates by over 84 %, taking LRU as {name}",
            "over 84 % (abstract)",
            "The cut in cost above the lower bound, in %",
            _each(SMALL, saved, 84),
        )
    yield judge(
        "RH gains 69 to 99 % over the offline scheme",
        "69 to 99 % (conclusions)",
        "The cut in cost above the lower bound, in %, with the greedy on the large instances",
        _each(
            [*SMALL, *LARGE],
            lambda name: 100 - runs.proportional(name, "rh1", EXACT if name in SMALL else GREEDY),
            69,
        ),
    )
    yield judge(
        "RH beats all other schemes in all cases",
        "in the introduction; its Table II has two exceptions",
        "RH1's least lead, in points",
        runs.leads(["rh1"], [X0, "lru-s", "lru-m", "myopic", "one-step"]),
    )


def _table_2(runs: _Judge) -> Iterator[Claim]:
    yield judge(
        "RH1's proportional cost is as in Table II",
        "9.7 to 34.5 points, for demand constants that it does not give",
        f"Ours less the paper's, in points, to be within {CLOSE}; our constants were fitted to 1.1 to 2.1",
        _each(SMALL, lambda name: runs.proportional(name, "rh1") - printed.COSTS[name, "rh1"], -CLOSE, CLOSE),
    )
    points = "The least lead, in points"
    yield judge("No policy reaches the lower bound", "Table II", points, runs.leads([LB], ONLINE))
    yield judge(
        "Every online scheme but LRU(M) costs less than x0",
        "at most 0.91 of x0",
        points,
        runs.leads(["lru-s", *PLANNERS], [X0]),
    )
    yield judge("LRU(M) costs more than x0", "2.0 to 5.4 of x0", points, runs.leads([X0], ["lru-m"]))
    cases = runs.leads(HORIZONS, ["lru-s", "lru-m"])
    yield _in_most(
        judge("RH1 to RH3 beat both LRU rivals in most instances", "11 of 12", points, cases), cases
    )
    for forecast, (first, *longer) in (("the mean forecast", HORIZONS), ("noise in the forecast", SAMPLED)):
        cases = runs.leads([first], longer)
        yield _in_most(judge(f"RH1 is the best horizon, with {forecast}", "10 of 12", points, cases), cases)
    yield judge(
        "RH's lead over Myopic and LRU(S) shrinks as the caches grow",
        "Table II",
        "The lead on x.1 less that on x.4, in points",
        (
            Case(
                f"{n}.x, {rival}",
                estimate(runs.lead(f"{n}.1", "rh1", rival) - runs.lead(f"{n}.4", "rh1", rival)),
            )
            for n in (1, 2, 3)
            for rival in ("myopic", "lru-s")
        ),
    )
    cases = runs.leads(["myopic"], ["lru-s"])
    yield _in_most(judge("Myopic beats LRU(S) in most instances", "10 of 12", points, cases), cases)
    yield judge(
        "One-step does no better than Myopic", "12 of 12", points, runs.leads(["myopic"], ["one-step"])
    )


def _table_3(runs: _Judge) -> Iterator[Claim]:
    def more_hits(instance: str, rival: str) -> Case:
        ours, theirs = (runs.figure(instance, p, column="expected_hit_ratio") for p in ("lru-m", rival))
        return Case(f"{instance}, over {rival}", estimate(100 * (ours - theirs)))

    others = [LB, X0, "lru-s", *PLANNERS]
    yield judge(
        "LRU(M) has the highest hit ratio",
        "highest or very close (Table III)",
        "Its least lead, in % of requests",
        (weakest([more_hits(name, rival) for rival in others]) for name in SMALL),
    )
    yield judge(
        "The policy with the most hits is not the cheapest",
        "Tables II and III",
        "The lesser of LRU(M)'s lead in hits over RH1, in % of requests, and RH1's lead in cost, in points",
        (
            weakest(
                [more_hits(name, "rh1"), Case(f"{name}, cost", estimate(runs.lead(name, "rh1", "lru-m")))]
            )
            for name in SMALL
        ),
    )


def _single_copy(runs: _Judge) -> Iterator[Claim]:
    more = "RH1's cost with a single copy less that with the exact solver, in points"
    yield judge(
        "A single copy is nearly as good as the exact solver",
        "nearly the same (Fig. 2)",
        f"{more}, to be within {CLOSE}",
        _each(_TIGHT, lambda name: runs.loss(name, SINGLE), -CLOSE, CLOSE),
    )
    yield judge(
        "A single copy costs more where the caches are large",
        "Fig. 2",
        more,
        _each(_ROOMY, lambda name: runs.loss(name, SINGLE)),
    )
    yield Claim("A single copy is far quicker to solve", "5 h to 7 min; 0.18 s a stage", _TIMING, NOT_RUN)
    yield judge(
        "One-step improves with a single copy",
        "Fig. 2",
        "Its gain, in points",
        _each(SMALL, lambda name: -runs.loss(name, SINGLE, "one-step")),
    )
    lead = "RH1's lead with a single copy, in points"
    smaller = [*zip(SMALL[:4], SMALL[4:8], strict=True), ("3.2", "4.2"), ("5.2", "6.2")]
    yield judge("RH does better with a smaller catalog", "Fig. 3 (a, b)", lead, runs.gains(smaller, SINGLE))
    wider = [*zip(SMALL[8:], SMALL[4:8], strict=True), ("5.2", "4.2"), ("7.2", "6.2")]
    yield judge("RH does better with more stations", "Fig. 3 (c, d)", lead, runs.gains(wider, SINGLE))


def _greedy(runs: _Judge) -> Iterator[Claim]:
    yield judge(
        "The greedy changes the cost only slightly",
        "Fig. 4",
        f"RH1's cost with the greedy less that with the exact solver, in points, to be within {CLOSE}",
        _each([*SMALL, "7.2"], lambda name: runs.loss(name, GREEDY), -CLOSE, CLOSE),
    )
    cases = [
        Case(f"{name}, {policy}", estimate(-runs.loss(name, GREEDY, policy)))
        for name in SMALL
        for policy in ("myopic", "rh1")
    ]
    # One case is enough, so the claim is judged by the most favourable.
    best = max(cases, key=lambda case: case.figure.mean if case.figure else -math.inf)
    yield judge(
        "The greedy sometimes costs less than the exact solver",
        "slightly, in some cases",
        "Its largest gain, in points",
        [best],
    )
    yield judge(
        "The greedy mends the single copy on the x.4 instances",
        "significantly (Fig. 4)",
        "RH1's gain, in points",
        _each(_ROOMY, lambda name: runs.loss(name, SINGLE, against=GREEDY)),
    )
    yield judge(
        "RH is still the cheapest with the greedy",
        "RH1 or RH2 (Fig. 4)",
        "RH1's lead over Myopic, the only other policy run with the greedy, in points",
        _each(SMALL, lambda name: runs.lead(name, "rh1", "myopic", GREEDY)),
    )
    yield judge(
        "RH improves with the size of the problem",
        "Fig. 4",
        "RH1's lead with the greedy, in points",
        runs.gains([(f"7.{k}", f"{n}.{k}") for n in (1, 3) for k in (1, 2)], GREEDY),
    )

    def above(instance: str) -> BySeed:
        least = runs.figure(instance, LB)
        return per_cent(runs.figure(instance, "rh1", GREEDY) - least, least)

    yield judge(
        "On instance 7, RH1 costs 0.04 % more than the lower bound",
        "0.04 %",
        "With the greedy, in % of the lower bound, to be under 0.1",
        _each(("7.1", "7.2"), above, -math.inf, 0.1),
    )
    yield judge(
        "The limit on replacements can always be set large",
        "it need not be optimised",
        "RH1's gain from twice the limit, in points, to be above -1",
        _each(SMALL[4:8], lambda name: runs.loss(name, HALF_GREEDY, against=GREEDY), -1),
    )
    yield Claim("The greedy decides a stage of instance 7 in about 1 s", "about 1 s", _TIMING, NOT_RUN)
