"""Finding the study's runs, and the paper's proportional cost."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.rolling_horizon.setups import EXACT, IDEAL, LB, X0
from netcachesim.studies.runs import finished

KEYS = ["instance", "days", "backhaul", "method", "policy"]


class Runs:
    """The runs that finished.

    Attributes:
        summary: A row for each. Of two that differ only in whether requests were simulated, the one that did.
    """

    def __init__(self, results: Results) -> None:
        summary = finished(results).astype({"instance": str}).sort_values("requests", kind="stable")
        self.summary = summary.drop_duplicates([*KEYS, "seed"], keep="last").sort_index()
        self._groups = {key: rows.set_index("seed") for key, rows in self.summary.groupby(KEYS)}
        self._shares: dict[tuple[object, ...], pd.Series[float]] = {}

    def figure(
        self,
        instance: str,
        policy: str,
        method: str = EXACT,
        column: str = "expected_cost",
        days: int = 1,
        backhaul: str = IDEAL,
    ) -> pd.Series[float]:
        """A column by seed."""
        rows = self._groups.get((instance, days, backhaul, method, policy))
        return pd.Series(dtype=float) if rows is None else rows[column].astype(float)

    def proportional(
        self, instance: str, policy: str, method: str = EXACT, days: int = 1, backhaul: str = IDEAL
    ) -> pd.Series[float]:
        """(cost − LB) / (x0 − LB) on mean expected costs, in per cent, as a figure for each seed."""
        if (key := (instance, policy, method, days, backhaul)) not in self._shares:
            cost = self.figure(instance, policy, method, days=days, backhaul=backhaul)
            least, offline = (self._benchmark(instance, name, days) for name in (LB, X0))
            self._shares[key] = cost if cost.empty else per_cent(cost - least, offline - least)
        return self._shares[key]

    def _benchmark(self, instance: str, policy: str, days: int) -> pd.Series[float]:
        """Neither's expected cost depends on the method or the backhaul, so any run of it will do."""
        for (name, length, _, _, scheme), rows in self._groups.items():
            if (name, length, scheme) == (instance, days, policy):
                return rows.expected_cost.astype(float)
        return pd.Series(dtype=float)


def per_cent(part: pd.Series[float], whole: pd.Series[float]) -> pd.Series[float]:
    """A figure for each seed whose mean is the ratio of the means, and whose spread is that ratio's.

    This is the delta method. A mean of ratios would be biased, and swayed by days with little to gain.
    """
    both = pd.DataFrame({"part": part, "whole": whole}).dropna()
    if not both.whole.mean() > 0:
        return pd.Series(dtype=float)
    ratio = both.part.mean() / both.whole.mean()
    return pd.Series(100 * (ratio + (both.part - ratio * both.whole) / both.whole.mean()), dtype=float)
