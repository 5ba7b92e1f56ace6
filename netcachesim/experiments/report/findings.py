"""Sentences that say what an experiment found, and how surely."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from netcachesim.experiments.samples import Sample, setups, varied
from netcachesim.results.intervals import Estimate, estimate
from netcachesim.results.metrics import HIGHER, described

_METRICS = ("hit_ratio", "latency_mean", "backhaul_ratio", "cost", "utility")
_MOST_LINES = 6


class Finding(NamedTuple):
    """What was found about one metric, a sentence to a line."""

    metric: str
    lines: list[str]


class _Contest(NamedTuple):
    """In one set-up, the best mean, and its paired lead over the rival that it beats least surely."""

    leader: Sample
    rival: Sample
    lead: Estimate

    @property
    def is_clear(self) -> bool:
        return self.lead.mean > self.lead.margin


def worth_showing(samples: Sequence[Sample]) -> list[str]:
    """The main metrics, but for those that are always zero or missing. A hit ratio of zero is news."""
    return [
        key
        for key in _METRICS
        if any(figure or key == "hit_ratio" for sample in samples for figure in sample.figures(key).values())
    ]


def compared(samples: Sequence[Sample]) -> str | None:
    """The parameter whose values compete: the policy, or else the first that varies."""
    names = varied(samples)
    return "policy" if "policy" in names else next(iter(names), None)


def findings(samples: Sequence[Sample]) -> list[Finding]:
    """For each main metric: who leads, by how much, and whether the seeds can tell."""
    return [Finding(described(key).name, list(_lines(samples, key))) for key in worth_showing(samples)]


def _lines(samples: Sequence[Sample], key: str) -> Iterator[str]:
    measured, names = [sample for sample in samples if sample.figures(key)], varied(samples)
    parameter = compared(samples)
    groups = setups(measured, parameter) if parameter else []
    # An oracle is a yardstick for the other policies, and no rival.
    fields = [[s for s in group if not (s.is_oracle and parameter == "policy")] for group in groups]
    contests = [contest for field in fields if (contest := _contest(field, key))]
    if not 0 < len(groups) == len(contests) <= _MOST_LINES:
        yield _extremes(measured, key, names)
    if len(contests) > _MOST_LINES:
        yield from _tallied(contests, key, list(dict.fromkeys(n for group in groups for n in varied(group))))
        return
    for contest in contests:
        group = next(group for group in groups if contest.leader in group)
        own = varied(group)
        setup = contest.leader.name(name for name in names if name not in own)
        oracles = [s for s in group if s.is_oracle and parameter == "policy"]
        line = (f"With {setup}: " if setup else "") + _sentence(contest, key, own)
        for oracle in oracles:
            line += f" The oracle{f' {oracle.name(own)}' * (len(oracles) > 1)} gets {_mean(oracle, key)}."
        yield line


def _contest(field: Sequence[Sample], key: str) -> _Contest | None:
    if len(field) < 2:
        return None
    sign = 1 if described(key).better == HIGHER else -1
    leader = max(field, key=lambda sample: sign * float(np.mean(list(sample.figures(key).values()))))
    contests = [
        _Contest(leader, rival, lead)
        for rival in field
        if rival is not leader and (lead := estimate(sign * np.array(leader.minus(rival, key)) + 0.0))
    ]
    if len(contests) < len(field) - 1:  # A rival shares no seed with the leader.
        return None
    return min(contests, key=lambda contest: (contest.is_clear, contest.lead.mean))


def _sentence(contest: _Contest, key: str, names: Sequence[str]) -> str:
    leader, rival, lead = contest.leader.name(names), contest.rival.name(names), contest.lead
    figure, gap = _mean(contest.leader, key), described(key).written(lead, is_difference=True)
    if lead.mean == 0 and lead.margin in (0, math.inf):
        return f"{leader} and {rival} tie at {figure}."
    if contest.is_clear:
        best = f"{leader} is best, at {figure}. It beats {rival}, the next, by {gap}."
        if all(len(set(sample.figures(key).values())) == 1 for sample in (contest.leader, contest.rival)):
            return f"{best} The seed changed nothing, so this says nothing of other requests."
        return best
    if math.isinf(lead.margin):
        return f"{leader} is ahead of {rival} by {gap}, at {figure}. One seed cannot tell that from luck."
    return f"{leader}, at {figure}, leads {rival} by {gap}, which is too close to call."


def _tallied(contests: Sequence[_Contest], key: str, names: Sequence[str]) -> Iterator[str]:
    wins = defaultdict(list)
    for contest in contests:
        if contest.is_clear:
            wins[contest.leader.name(names)].append(contest.lead)
    for name, leads in sorted(wins.items(), key=lambda pair: -len(pair[1])):
        least, most = (described(key).written(lead, is_difference=True) for lead in (min(leads), max(leads)))
        span = least if least == most else f"{least} at the least, and {most} at the most"
        yield f"{name} is best in {len(leads)} of {len(contests)} set-ups, and beats the next by {span}."
    if unclear := [contest for contest in contests if not contest.is_clear]:
        lone = all(math.isinf(contest.lead.margin) for contest in unclear)
        reason = (
            "one seed cannot tell a lead from luck" if lone else "the lead is nil, or within its interval"
        )
        yield f"No winner in {len(unclear)} of {len(contests)} set-ups: {reason}."


def _extremes(samples: Sequence[Sample], key: str, names: Sequence[str]) -> str:
    ordered = sorted(samples, key=lambda sample: float(np.mean(list(sample.figures(key).values()))))
    least, most = (
        _mean(s, key) + (f" ({s.name(names)})" if names else "") for s in (ordered[0], ordered[-1])
    )
    if len(samples) == 1:
        return f"{least}."
    if len({_mean(sample, key) for sample in samples}) == 1:
        return f"{_mean(samples[0], key)} everywhere."
    return f"From {least} to {most}."


def _mean(sample: Sample, key: str) -> str:
    return described(key).written(estimate(list(sample.figures(key).values())))
