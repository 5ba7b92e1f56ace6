"""From figures over seeds to a verdict on a claim."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from netcachesim.results.intervals import Estimate
from netcachesim.studies.study import FAILS, HOLDS, NOT_RUN, PARTLY, Claim

UNDECIDED = "undecided"
"""The noise over seeds is too large to tell."""
_LISTED = 5


class Case(NamedTuple):
    """One part of a claim: that a figure lies strictly between `low` and `high`. By default, above zero."""

    label: str
    figure: Estimate | None
    low: float = 0
    high: float = math.inf

    @property
    def verdict(self) -> str:
        """Holds if the whole interval is inside the bounds, and fails if it is wholly outside them."""
        if self.figure is None:
            return NOT_RUN
        least, most = self.figure.mean - self.figure.margin, self.figure.mean + self.figure.margin
        if self.low < least and most < self.high:
            return HOLDS
        return FAILS if most <= self.low or least >= self.high else UNDECIDED

    def __str__(self) -> str:
        return f"{self.label}: {self.figure}" + ("" if self.verdict == HOLDS else f" ({self.verdict})")


def combined(verdicts: Iterable[str]) -> str:
    """The verdict on a claim from those on its cases, of which any that were not run are left out.

    It holds in part when some cases hold and the others fail or are undecided.
    """
    found = set(verdicts) - {NOT_RUN}
    if HOLDS in found:
        return HOLDS if len(found) == 1 else PARTLY
    if not found:
        return NOT_RUN
    return FAILS if FAILS in found else UNDECIDED


def weakest(cases: Sequence[Case]) -> Case:
    """Of cases that must all be above zero, such as the leads over each rival, the one that decides."""
    run = [(case.figure, case) for case in cases if case.figure]
    if not run:
        return cases[0]
    _, case = min(run, key=lambda pair: ((FAILS, UNDECIDED, HOLDS).index(pair[1].verdict), pair[0]))
    if len(run) < len(cases):
        return case._replace(label=f"{case.label} ({len(run)} of {len(cases)} pairs run)")
    return case


def judge(claim: str, paper: str, what: str, cases: Iterable[Case]) -> Claim:
    """The claim's row. `what` says what the cases' figures are, with their unit."""
    cases = list(cases)
    run = [case for case in cases if case.figure]
    if not run:
        return Claim(claim, paper, "--full runs this.", NOT_RUN)
    measured = f"{what}. {_described(run)}."
    if any(case.figure and math.isinf(case.figure.margin) for case in run):
        measured += " A verdict needs two seeds or more."
    if len(run) < len(cases):
        measured += f" Only {len(run)} of {len(cases)} cases; --full runs all."
    return Claim(claim, paper, measured, combined(case.verdict for case in run))


def _described(cases: Sequence[Case]) -> str:
    """Every case if they are few. Else the extremes, and the exceptions if those are few."""
    if len(cases) <= _LISTED:
        return "; ".join(map(str, cases))
    least, *_, most = sorted(cases, key=lambda case: case.figure or Estimate(0, 0))
    others = [case for case in cases if case.verdict != HOLDS]
    text = (
        f"{len(cases) - len(others)} of {len(cases)} cases hold, "
        f"from {least.figure} ({least.label}) to {most.figure} ({most.label})"
    )
    if 0 < len(others) <= _LISTED:
        text += ". The others: " + "; ".join(map(str, others))
    return text
