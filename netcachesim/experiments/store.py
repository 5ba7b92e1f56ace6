"""The results folder."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from netcachesim.errors import InputError
from netcachesim.experiments.results import Results
from netcachesim.experiments.runs import Outcome
from netcachesim.results.export import write_csv

FORMAT = 1
_INDEX = "results.json"


def check_free(folder: Path) -> None:
    """Raise an `InputError` unless results can go to this folder without replacing any."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(
            f'"{existing}" is not a folder that can be written to. Choose another for the results.'
        )
    if (folder / _INDEX).exists() or (folder / "summary.csv").exists():
        raise InputError(f'"{folder}" already holds results. Choose another folder, or remove that one.')


def save(results: Results, folder: Path) -> None:
    """Write every run's tables, `summary.csv`, and last the index."""
    runs = []
    for number, outcome in enumerate(results._outcomes):
        place = folder / "runs" / str(number)
        place.mkdir(parents=True, exist_ok=True)
        for name, table in outcome.tables.items():
            table.to_parquet(place / f"{name}.parquet", compression="zstd")
        keys = {"parameters": outcome.labels, "seed": outcome.seed}
        runs.append(
            {**keys, "figures": outcome.figures, "tables": list(outcome.tables), "error": outcome.error}
        )
    write_csv(results.summary, folder / "summary.csv")
    index = json.dumps({"format": FORMAT, "runs": runs}, indent=1, default=lambda number: number.item())
    (folder / _INDEX).write_text(index, encoding="utf-8")


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Open the results that `Experiment.run` or the command line stored in this folder."""
    path = Path(folder) / _INDEX
    try:
        index = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f'"{folder}" holds no results that can be read ({error}). Check the path.') from None
    if index["format"] > FORMAT:
        raise InputError(
            f'"{folder}" has format {index["format"]}, newer than {FORMAT}. Upgrade netcachesim.'
        )
    return Results(
        [
            Outcome(
                run["parameters"],
                run["seed"],
                run["figures"],
                _StoredTables(path.parent / "runs" / str(number), run["tables"]),
                run["error"],
            )
            for number, run in enumerate(index["runs"])
        ]
    )


class _StoredTables(Mapping[str, pd.DataFrame]):
    """A run's tables, each read when it is asked for."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        self._folder, self._names = folder, names

    def __getitem__(self, name: str) -> pd.DataFrame:
        return pd.read_parquet(self._folder / f"{name}.parquet")

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
