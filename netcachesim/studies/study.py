"""What a study is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from netcachesim.experiments import Experiment, Results
from netcachesim.results.export import write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HOLDS, PARTLY, FAILS, NOT_RUN = "holds", "holds in part", "fails", "not run"


class Claim(NamedTuple):
    """What a paper says, its own figure or words, what our runs measured, and the verdict that follows."""

    claim: str
    paper: str
    measured: str
    verdict: str


@dataclass(frozen=True)
class Study:
    """A paper's experiment, and what is made of its results.

    The three functions of results must cope with whichever runs they are given, since a user can change the
    parameters and a run can fail. A claim whose runs are missing is `NOT_RUN`.

    Attributes:
        experiment: Given `full`, the paper's whole set-up; else about a minute of it.
        table: The figures to print.
        claims: A verdict on each claim in the paper's results.
        plots: Figures, by the stem of their file's name.
    """

    experiment: Callable[[bool], Experiment]
    table: Callable[[Results], pd.DataFrame]
    claims: Callable[[Results], Iterable[Claim]]
    plots: Callable[[Results], Mapping[str, Figure]]

    def conclude(self, results: Results, folder: Path) -> pd.DataFrame:
        """Write `claims.csv` and the plots beside the results. Returns the claims."""
        claims = pd.DataFrame(list(self.claims(results)), columns=list(Claim._fields))
        write_csv(claims, folder / "claims.csv")
        for stem, figure in self.plots(results).items():
            figure.savefig(folder / f"{stem}.png")
        return claims
