"""The results folder. docs/results.md specifies it."""

from __future__ import annotations

import json
import math
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from netcachesim.errors import InputError
from netcachesim.experiments.results import Results
from netcachesim.experiments.runs import Outcome
from netcachesim.results.export import write_csv

FORMAT = 1
INDEX, SUMMARY, RECORD = "results.json", "summary.csv", "run.json"
NOT_RUN = "not run yet"


class Folder:
    """Whatever is written here appears whole or not at all, so a process may be killed at any moment."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)

    def index(self) -> dict[str, Any]:
        """What the folder is meant to hold: its `runs`, its `study` and the `commands` that made it."""
        try:
            index: dict[str, Any] = json.loads((self.path / INDEX).read_text(encoding="utf-8"))
            is_newer = index["format"] > FORMAT
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f'"{self.path}" holds no results that can be read ({error}). Check the path.'
            ) from None
        if is_newer:
            raise InputError(
                f'"{self.path}" has results of format {index["format"]}, which is newer than {FORMAT}. '
                "Upgrade netcachesim."
            )
        return index

    def has_index(self) -> bool:
        """Whether a sweep was ever begun here."""
        return (self.path / INDEX).exists()

    def outcomes(self) -> list[Outcome]:
        """Every run in the index. One that is missing or damaged has an error that says so."""
        return [self._read(Outcome(run["parameters"], run["seed"])) for run in self.index()["runs"]]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Have the folder to ourselves. The system lifts the lock if this process dies."""
        import filelock

        if (self.path / SUMMARY).exists() and not self.has_index():
            raise InputError(f'"{self.path}" has a {SUMMARY} that is not ours. Choose another folder.')
        lock = filelock.FileLock(self.path / ".lock", timeout=0)
        with self._writing():
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire()
            except filelock.Timeout:
                raise InputError(
                    f'"{self.path}" is in use by another command. Wait for that, or choose another folder.'
                ) from None
        try:
            yield
        finally:
            lock.release()

    def write_index(self, runs: list[Outcome], about: Mapping[str, Any]) -> None:
        """Say which runs belong here, in their order."""
        listed = [{"id": run.id, "parameters": run.labels, "seed": run.seed} for run in runs]
        with self._replacing(INDEX) as draft:
            draft.write_text(json.dumps({"format": FORMAT, **about, "runs": listed}, indent=1), "utf-8")

    def write_summary(self, results: Results) -> None:
        """The table for people."""
        with self._replacing(SUMMARY) as draft:
            write_csv(results.summary, draft)

    def put(self, outcome: Outcome) -> Outcome:
        """Store a run in the place of one that failed, or of none. Its tables then stay on disk."""
        place = self.path / "runs" / outcome.id
        draft = place.with_suffix(".partial")
        with self._writing():
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir(parents=True)
            try:
                _write_run(draft, outcome)
                shutil.rmtree(place, ignore_errors=True)
                draft.rename(place)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return replace(outcome, tables=_StoredTables(place, list(outcome.tables)))

    def _read(self, blank: Outcome) -> Outcome:
        place = self.path / "runs" / blank.id
        if not place.exists():
            return replace(blank, error=NOT_RUN)
        try:
            record = json.loads((place / RECORD).read_text(encoding="utf-8"))
            for name, size in record["tables"].items():
                if not re.fullmatch(r"\w+", name) or (place / f"{name}.parquet").stat().st_size != size:
                    raise ValueError(f"{name}.parquet is not as it was written")
            return replace(
                blank,
                figures={
                    name: math.nan if value is None else value for name, value in record["figures"].items()
                },
                tables=_StoredTables(place, list(record["tables"])),
                warnings=tuple(record["warnings"]),
                **{name: record[name] for name in ("error", "traceback", "engine", "fingerprint")},
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            return replace(blank, error=f"its stored files are damaged ({error})")

    @contextmanager
    def _replacing(self, name: str) -> Iterator[Path]:
        draft = self.path / f"{name}.partial"
        with self._writing():
            try:
                yield draft
                draft.replace(self.path / name)
            finally:
                draft.unlink(missing_ok=True)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f'"{self.path}" cannot be written to ({error.strerror or error}). Mend that and run again: '
                "finished runs are kept. Or choose another folder."
            ) from error


def _write_run(place: Path, outcome: Outcome) -> None:
    sizes = {}
    for name, table in outcome.tables.items():
        sizes[name] = (place / f"{name}.parquet").write_bytes(_as_parquet(table))
    figures = {name: None if value != value else value for name, value in outcome.figures.items()}
    record = {"parameters": outcome.labels, "seed": outcome.seed, "figures": figures, "tables": sizes}
    record |= {
        name: getattr(outcome, name) for name in ("error", "traceback", "warnings", "engine", "fingerprint")
    }
    (place / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")


def _as_parquet(table: pd.DataFrame) -> bytes:
    """What `to_parquet` gives, without its notes on each column, which take most of its time."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    columns = {str(name): pa.array(column.array) for name, column in table.items()}
    texts = [name for name, column in columns.items() if pa.types.is_large_string(column.type)]
    file = pa.BufferOutputStream()
    pq.write_table(pa.table(columns), file, compression="zstd", use_dictionary=texts, write_statistics=False)
    return bytes(file.getvalue())


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Open the results that `Experiment.run` or the command line stored in this folder."""
    index = Folder(folder).index()
    return Results(Folder(folder).outcomes(), {name: index[name] for name in ("study", "commands")})


class _StoredTables(Mapping[str, pd.DataFrame]):
    """A run's tables, each read when it is asked for."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        self._folder, self._names = folder.absolute(), names

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._names:
            raise KeyError(name)
        return pd.read_parquet(self._folder / f"{name}.parquet")

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
