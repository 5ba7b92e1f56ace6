"""The folder for an experiment whose user names none."""

from __future__ import annotations

import itertools
from contextlib import suppress
from pathlib import Path
from typing import Any

from netcachesim.experiments.experiment import Experiment
from netcachesim.experiments.resuming import ChangedError
from netcachesim.experiments.store import Folder


def run_in_own_folder(experiment: Experiment, first: Path, jobs: int | None, executor: Any) -> Path:
    """Run in `first`, or in `first-2` and so on: the earliest that holds nothing but its own runs."""
    for number in itertools.count(1):
        folder = first if number == 1 else first.with_name(f"{first.name}-{number}")
        if not folder.exists() or (Folder(folder).has_index() and experiment._covers(folder)):
            with suppress(ChangedError):
                experiment.run(folder, jobs, executor)
                break
    return folder
