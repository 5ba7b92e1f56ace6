"""The league's table, and how FillAware stands in it."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.studies.runs import finished
from netcachesim.studies.study import Claim
from netcachesim.studies.verdicts import Case, judge, weakest

MEASURES = {
    "hits %": ("hit_ratio", 100, +1, "fill-aware"),
    "backhaul %": ("backhaul_ratio", 100, -1, "fill-aware-bytes"),
    "latency s": ("latency_mean", 1, -1, "fill-aware-latency"),
}
"""By heading: the summary's column, its scale, whether more is better, and the FillAware that aims at it."""


def contests(results: Results) -> Iterator[tuple[str, pd.DataFrame]]:
    """The finished runs of each setting of all parameters but the policy, and its name."""
    summary = finished(results)
    others = [name for name in summary.columns[: len(results.parameters)] if name != "policy"]
    for values, runs in summary.groupby(others, sort=False, dropna=False):
        yield ", ".join(map(str, values)), runs


def table(results: Results) -> pd.DataFrame:
    """Means with 95 % intervals, and each one's rank. An oracle has none, nor a figure that all share."""
    parts = []
    for name, runs in contests(results):
        by_policy = runs.groupby("policy", sort=False)
        part = pd.DataFrame({"setting": name, "policy": list(by_policy.groups)}, index=list(by_policy.groups))
        for heading, (column, scale, sign, _) in MEASURES.items():
            means = (sign * by_policy[column].mean())[~by_policy.oracle.any()]
            part[heading] = [str(estimate(scale * seeds[column]) or "-") for _, seeds in by_policy]
            ranks = means.rank(ascending=False, method="min") if means.nunique() > 1 else means[:0]
            part[f"{heading.split()[0]} rank"] = ranks
        parts.append(part.sort_values("hits rank"))
    return pd.concat(parts, ignore_index=True)


def claims(results: Results) -> Iterator[Claim]:
    """Our own aims. Each case is the least lead, seed by seed, over the policies that are no oracle."""
    for heading, (column, scale, sign, ours) in MEASURES.items():
        cases = []
        for name, runs in contests(results):
            figures = (
                sign
                * scale
                * runs[~runs.oracle.astype(bool)].pivot(index="seed", columns="policy", values=column)
            )
            rivals = [str(rival) for rival in figures if not str(rival).startswith("fill-aware")]
            if ours in figures and rivals and figures.to_numpy().any():
                leads = [Case(f"{name}, over {r}", estimate(figures[ours] - figures[r])) for r in rivals]
                cases.append(weakest(leads))
        claim = f"{ours} beats every other policy on {heading.split()[0]}"
        yield judge(claim, "our own aim", f"Its least lead, in {heading.split()[1]}", cases)
