"""Tables on the terminal, and the folder that results go to."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from netcachesim.experiments import Results
from netcachesim.experiments.headlines import explanation, headlines
from netcachesim.experiments.report.page import REPORT
from netcachesim.results.export import written
from netcachesim.results.metrics import Metric, described

Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Processes to use. By default, one for each core.")
]
Seeds = Annotated[int | None, typer.Option(metavar="N", help="Run the seeds 0 to N - 1.")]


def print_table(frame: pd.DataFrame, title: str = "", prose: bool = False) -> None:
    """Print a table, every cell as plain text. Only `prose` is wrapped; figures are never cut short."""
    table = Table(box=box.SIMPLE_HEAD, title=Text(title), title_justify="left", pad_edge=False)
    for name in frame:
        numeric = not prose and all(written(value)[:1] in "0123456789-+" for value in frame[name])
        table.add_column(Text(str(name)), justify="right" if numeric else "left", overflow="fold")
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(written(value, 6)) for value in row))
    console = Console()
    if not prose:
        console = Console(width=10_000)
    elif not console.is_terminal:
        console = Console(width=140)
    console.print(table)


def print_headlines(results: Results, sized: bool = True) -> None:
    """Print the main figures for each point of the grid, as means over the seeds with their intervals."""
    samples = results._samples
    if any(sample.finished for sample in samples):
        backhaul = described("backhaul_bytes") if sized else Metric("backhaul", ((1, "contents"),))
        table = headlines(samples, results.parameters, {"backhaul_bytes": backhaul})
        title = explanation(samples) if len(results) > len(samples) else ""
        for columns in _fitted(table, len(results.parameters)):
            print_table(table[columns], title)
            title = ""


def _fitted(table: pd.DataFrame, keys: int) -> list[list[str]]:
    """The columns in blocks that fit the terminal, each led by the first `keys`. A pipe gets one block."""
    console = Console()
    widths = {str(name): 3 + max(len(str(cell)) for cell in [name, *table[name]]) for name in table}
    names = list(widths)
    blocks = [names[: keys + 1]]
    for name in names[keys + 1 :]:
        if console.is_terminal and sum(widths[other] for other in [*blocks[-1], name]) > console.width:
            blocks.append(names[:keys])
        blocks[-1].append(name)
    return blocks


def finish(results: Results, folder: Path | None, has_report: bool = False) -> None:
    """Say where the results are, and exit with 1 if a run failed."""
    if folder is not None:
        print(f"Results are in {folder}")
        command = shlex.join(["netcachesim", "report", str(folder)])
        print(f"The report is {folder / REPORT}" if has_report else f"For findings and plots: {command}")
    for failure in results.failures():
        print("failed:", failure, file=sys.stderr)
    if results.failures():
        raise typer.Exit(1)
