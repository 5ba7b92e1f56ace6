"""Tables on the terminal, and the folder that results go to."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from netcachesim.experiments import Results
from netcachesim.units import format_size, format_time

Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Processes to use. By default, one for each core.")
]
Seeds = Annotated[int | None, typer.Option(metavar="N", help="Run the seeds 0 to N - 1.")]

_HEADLINES: dict[str, tuple[str, Callable[[float], str]]] = {
    "requests": ("requests", "{:,.0f}".format),
    "hit_ratio": ("hit ratio", "{:.1%}".format),
    "byte_hit_ratio": ("byte hit ratio", "{:.1%}".format),
    "latency_mean": ("mean latency", format_time),
    "latency_p95": ("p95 latency", format_time),
    "backhaul_bytes": ("backhaul", format_size),
    "backhaul_ratio": ("backhaul ratio", "{:.3f}".format),
}


def print_table(frame: pd.DataFrame, title: str = "", prose: bool = False) -> None:
    """Print a table, every cell as plain text. Only `prose` is wrapped; figures are never cut short."""
    table = Table(box=box.SIMPLE_HEAD, title=Text(title), title_justify="left", pad_edge=False)
    for name in frame:
        numeric = not prose and all(_cell(value)[:1] in "0123456789-+" for value in frame[name])
        table.add_column(Text(str(name)), justify="right" if numeric else "left", overflow="fold")
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(_cell(value)) for value in row))
    console = Console()
    if not prose:
        console = Console(width=10_000)
    elif not console.is_terminal:
        console = Console(width=140)
    console.print(table)


def print_headlines(results: Results, sized: bool = True) -> None:
    """Print the main figures for each point of the grid, as means over the seeds."""
    summary = results.summary
    if "error" in summary:
        summary = summary[summary.error == ""]
    if summary.empty:
        return
    keys = list(summary.columns[: len(results.parameters)])
    figures = [*_HEADLINES, "unfinished", "oracle"]
    groups = summary.astype(dict.fromkeys(figures, float)).groupby(
        keys or (lambda _: 0), sort=False, dropna=False
    )
    means = groups[figures].mean().reset_index(drop=not keys)
    table = means[keys].copy()
    for key, (heading, written) in _HEADLINES.items():
        table[heading] = means[key].map(written, na_action="ignore")
    if not sized:
        table["backhaul"] = means.backhaul_bytes.map("{:,.0f} contents".format)
    if means.unfinished.any():
        table["unfinished"] = means.unfinished
    if means.oracle.any():
        table["oracle"] = means.oracle.map(lambda share: "yes" if share else "")
    seeds = summary.seed.nunique()
    print_table(table, f"Means over {seeds} seeds" if seeds > 1 else "")


def finish(results: Results, folder: Path | None) -> None:
    """Say where the results are, and exit with 1 if a run failed."""
    if folder is not None:
        print(f"Results are in {folder}")
    for failure in results.failures():
        print("failed:", failure, file=sys.stderr)
    if results.failures():
        raise typer.Exit(1)


def _cell(value: Any) -> str:
    if pd.isna(value):
        return "-"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
