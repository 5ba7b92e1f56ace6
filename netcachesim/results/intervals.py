"""Student's confidence interval, which every table, plot and verdict uses."""

from __future__ import annotations

import math
import numbers
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from netcachesim.errors import InputError

LEVEL = 0.95
COLUMNS = ["seeds", "mean", "margin", "low", "high"]


class Estimate(NamedTuple):
    """A mean over seeds, and the half-width of its interval. With one seed that is infinite."""

    mean: float
    margin: float

    def __str__(self) -> str:
        return f"{self.mean:.1f}" + (f" ± {self.margin:.1f}" if math.isfinite(self.margin) else "")


def estimate(samples: ArrayLike, level: float = LEVEL) -> Estimate | None:
    """The interval from one figure for each seed, NaN left out; `None` if there are none.

    To compare two policies give their differences seed by seed, in which the luck that they share cancels.
    """
    from scipy.special import stdtrit

    if not (isinstance(level, numbers.Real) and 0 < level < 1):
        raise InputError(f"level is {level!r}. Give a number between 0 and 1, such as 0.95.")
    values = np.asarray(samples, dtype=np.float64)
    values = values[np.isfinite(values)]
    if len(values) < 2:
        return Estimate(float(values[0]), math.inf) if len(values) else None
    # Equal figures must give a margin of exactly 0, which rounding in their mean would spoil.
    error = (values - values[0]).std(ddof=1) / math.sqrt(len(values))
    return Estimate(float(values.mean()), float(stdtrit(len(values) - 1, (1 + level) / 2) * error))


def interval_table(rows: list[ArrayLike], level: float = LEVEL) -> pd.DataFrame:
    """`COLUMNS` for each list of figures. Where there are no figures, `seeds` is 0 and the rest NaN."""
    table = []
    for figures in rows:
        mean, margin = estimate(figures, level) or (math.nan, math.nan)
        seeds = int(np.isfinite(np.asarray(figures, dtype=np.float64)).sum())
        table.append((seeds, mean, margin, mean - margin, mean + margin))
    return pd.DataFrame(table, columns=COLUMNS)


def intervals_by_row(runs: list[pd.Series], level: float = LEVEL) -> pd.DataFrame:
    """`COLUMNS` at each place in the index of some series, of which there is one for each seed."""
    matrix = pd.concat(runs, axis=1, ignore_index=True).sort_index().astype(float).dropna(how="all")
    return interval_table(list(matrix.to_numpy()), level).set_axis(matrix.index)
