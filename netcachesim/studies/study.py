"""What a study is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from netcachesim.experiments import Experiment, Results
from netcachesim.experiments.report import Conclusions, write_report
from netcachesim.results.export import write_csv, writing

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

    def conclusions(self, results: Results) -> Conclusions | None:
        """The claims, the table and the plots; `None` if no run finished."""
        from netcachesim.pictures import png

        if len(results.failures()) == len(results):
            return None
        claims = pd.DataFrame(list(self.claims(results)), columns=list(Claim._fields))
        pictures = {stem: png(figure) for stem, figure in self.plots(results).items()}
        return Conclusions(claims, self.table(results), pictures)

    def conclude(self, results: Results, folder: Path) -> pd.DataFrame:
        """Write `claims.csv`, the plots and the report beside the results. Returns the claims."""
        if conclusions := self.conclusions(results):
            with writing(folder):
                write_csv(conclusions.claims, folder / "claims.csv")
                for stem, picture in conclusions.pictures.items():
                    (folder / f"{stem}.png").write_bytes(picture)
        write_report(results, folder, conclusions)
        return conclusions.claims if conclusions else pd.DataFrame(columns=list(Claim._fields))
