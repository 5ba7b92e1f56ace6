"""Doing the runs of an experiment that are still missing."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from netcachesim.engine.progress import Progress
from netcachesim.errors import InputError, OverloadWarning
from netcachesim.experiments.executors import execute, hired
from netcachesim.experiments.grid import Point
from netcachesim.experiments.provenance import add_files, this_command
from netcachesim.experiments.recipe import Recipe
from netcachesim.experiments.results import Results
from netcachesim.experiments.resuming import still_valid
from netcachesim.experiments.runs import Outcome, Task
from netcachesim.experiments.store import Folder


class Sweep(ExitStack):
    """A context that holds the workers and the folder, and knows every run that has ended."""

    def __init__(self, recipe: Recipe, points: list[Point], study: str | None, script: str | None) -> None:
        super().__init__()
        self._recipe, self._points, self._script = recipe, points, script
        self._about: dict[str, Any] = {"study": study, "commands": []}
        self._ended: dict[str, Outcome] = {}
        self._folder: Folder | None = None

    def open(self, folder: Folder | None, jobs: int | None, executor: Any) -> None:
        """Find the workers, and take up what the folder holds."""
        self._workers = self.enter_context(hired(jobs, executor))
        if folder is not None:
            self.enter_context(folder.locked())
            command = this_command(self._script)
            if folder.has_index():
                self._ended = still_valid(folder, self._recipe, self._points, command)
                self._about["commands"] = folder.index()["commands"] if self._ended else []
            self._about["commands"].append(command)
            self._folder = folder

    def run(self, seeds: list[int]) -> Results:
        """Every point with each of these seeds."""
        plan = [(point, Outcome(point.labels, seed)) for point in self._points for seed in seeds]
        planned = {blank.id: blank for _, blank in plan}
        listed = [*(run for key, run in self._ended.items() if key not in planned), *planned.values()]
        missing = [(point, blank) for point, blank in plan if blank.id not in self._ended]
        if self._folder:
            self._folder.write_index(listed, self._about)
        label = f"the other {len(missing)} of " * (len(missing) < len(plan)) + f"{len(plan)} runs"
        try:
            with Progress(label, at_once=True) as progress:
                if len(missing) > 1:  # A lone run shows its own.
                    progress.show(0)
                ending = execute(self._workers, self._tasks(missing), alone=len(missing) == 1)
                for count, outcome in enumerate(ending, 1):
                    self._ended[outcome.id] = self._folder.put(outcome) if self._folder else outcome
                    if count < len(missing):
                        progress.show(count / len(missing))
        except BaseException:
            with suppress(InputError):  # A full disk has been reported already.
                self._summarise(listed)
            raise
        self._summarise(listed)
        return Results([self._ended[key] for key in planned], self._about)

    def _tasks(self, missing: list[tuple[Point, Outcome]]) -> Iterator[tuple[Outcome, Task | Exception]]:
        for point, blank in missing:
            task, fingerprint = self._recipe.stamped(point, blank.seed, stored=self._folder is not None)
            yield replace(blank, fingerprint=fingerprint), task

    def _summarise(self, listed: list[Outcome]) -> None:
        if self._folder and (ended := [self._ended[run.id] for run in listed if run.id in self._ended]):
            self._folder.write_summary(Results(ended))
            # A `build` function may have read other files for other seeds.
            add_files(self._about["commands"][-1])
            self._folder.write_index(listed, self._about)


def warn_about(results: Results) -> None:
    """One warning for the runs that failed, and one for those with an overloaded link."""
    if failures := results.failures():
        warnings.warn(
            f"{len(failures)} of {len(results)} runs failed. The first: {failures[0]}", stacklevel=3
        )
    if doubts := [f"{run.name}: {run.warnings[0]}" for run in results._outcomes if run.warnings]:
        message = f"{len(doubts)} of {len(results)} runs have an overloaded link. The first: {doubts[0]}"
        warnings.warn(message, OverloadWarning, stacklevel=3)
