"""`netcachesim report`."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Annotated

import typer

from netcachesim import studies
from netcachesim.experiments import load_results
from netcachesim.experiments.report import write_report


def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results.")]) -> None:
    """Write report.html in a folder of results: one page of findings, plots and tables that works offline."""
    results = load_results(folder)
    conclusions = None
    if results.study in studies.STUDIES:
        conclusions = studies.by_name(results.study).conclusions(results)
    elif results.study:
        warnings.warn(f'this release has no study "{results.study}", so there are no verdicts.', stacklevel=1)
    print(f"The report is {write_report(results, folder, conclusions)}")
