"""Finding a study's runs. A user's `--set` or a failure can leave any of them out."""

from __future__ import annotations

from typing import Any, Generic, TypeVar

import pandas as pd

from netcachesim.experiments import Results

S = TypeVar("S", bound=tuple[Any, ...])


def finished(results: Results) -> pd.DataFrame:
    """The summary's rows for the runs that did not fail."""
    summary = results.summary
    return summary[summary.error == ""] if results.failures() else summary


class RunsBySetup(Generic[S]):
    """The runs that finished, for a study whose parameters besides `policy` are a named tuple's fields.

    Attributes:
        summary: A row for each.
        by_setup: The rows of each set-up, in the order of the grid.
        varied: The fields that are not the same in all of them.
    """

    def __init__(self, results: Results, setup: Any) -> None:
        self.summary = finished(results)
        groups = self.summary.groupby(list(setup._fields), sort=False)
        self.by_setup: dict[S, pd.DataFrame] = {setup(*key): rows for key, rows in groups}
        self.varied: list[str] = [name for name in setup._fields if self.summary[name].nunique() > 1]

    def policies(self, setup: S) -> list[str]:
        """Those that were run in this set-up."""
        return list(dict.fromkeys(self.by_setup[setup].policy)) if setup in self.by_setup else []

    def by_seed(self, policy: str, setup: S, column: str) -> pd.Series[float]:
        """A column by seed, so that a difference pairs the runs of one seed. Empty if there are none."""
        rows = self.by_setup.get(setup)
        if rows is None or column not in rows:
            return pd.Series(dtype=float)
        return rows[rows.policy == policy].set_index("seed")[column].astype(float)
