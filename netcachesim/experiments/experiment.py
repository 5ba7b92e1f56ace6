"""A scenario over a grid of parameters and seeds."""

from __future__ import annotations

import copy
import inspect
import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from netcachesim.errors import InputError, number, one_of, whole_number
from netcachesim.experiments import grid as grids
from netcachesim.experiments.own_code import is_own
from netcachesim.experiments.recipe import Recipe
from netcachesim.experiments.results import Results
from netcachesim.experiments.runs import Measure, Outcome
from netcachesim.experiments.store import Folder
from netcachesim.experiments.sweep import Sweep, warn_about
from netcachesim.readers.opened import remembering
from netcachesim.results.result import TABLES
from netcachesim.scenario import Scenario

Out = str | os.PathLike[str] | None
MOST_KEPT = 2_000_000
"""Where the command line makes the experiment, a longer run keeps no requests, so that it fits in memory."""
_FEWEST_SEEDS = 5
"""With fewer, an interval is too often narrow by luck."""


class Experiment:
    """Runs `build(**parameters)` for every point of a grid and every seed.

    Args:
        build: Returns a Scenario. It is given `seed` too, if it has a parameter of that name.
        grid: Maps each parameter to its values: a list, or a mapping from what tables should call a value to
            the value. A list of such grids runs them all.
        seeds: A list, or a number n for 0 to n − 1.
        measure: Given each run's Result, returns further figures for the summary.
        tables: Which of each run's tables to keep. By default, all but "requests".
        keep_requests: As for `Scenario.run`. False saves memory in long runs.
    """

    def __init__(
        self,
        build: Callable[..., Scenario],
        grid: grids.Grid | None = None,
        seeds: int | Iterable[int] = 1,
        *,
        measure: Measure | None = None,
        tables: Iterable[str] | None = None,
        keep_requests: bool = True,
    ) -> None:
        if not callable(build):
            raise InputError(f"build is a {type(build).__name__}. Give a function that returns a Scenario.")
        tables = [name for name in TABLES if name != "requests"] if tables is None else tables
        kept = tuple(
            one_of("table", name, TABLES) for name in ([tables] if isinstance(tables, str) else tables)
        )
        if "requests" in kept and not keep_requests:
            raise InputError('tables has "requests", but keep_requests is False. Change one of them.')
        self._recipe = Recipe(build, measure, kept, keep_requests)
        self._parts = grids.labelled(grid)
        self._study: str | None = None
        self._script = (
            inspect.getfile(build) if inspect.isfunction(build) and is_own(build.__module__) else None
        )
        self.seeds = _seeds(seeds)
        for part in self._parts:
            self._recipe.check_parameters(part)

    def changed(
        self, settings: Mapping[str, Sequence[Any]] | None = None, seeds: int | Iterable[int] | None = None
    ) -> Experiment:
        """A copy with other values for some parameters, or other seeds. A value may be given by its label."""
        other = copy.copy(self)
        other.seeds = self.seeds if seeds is None else _seeds(seeds)
        other._parts = [dict(part) for part in self._parts]
        for name, values in (settings or {}).items():
            known = {label: value for part in self._parts for label, value in part.get(name, {}).items()}
            for part in other._parts:
                part[name] = grids.chosen(name, values, known)
                self._recipe.check_parameters(part)
        return other

    def run(self, out: Out = None, jobs: int | None = None, executor: Any = None) -> Results:
        """Do every run. One that fails is recorded with its cause, and the others go on.

        Args:
            out: A folder to store each run in as it ends. Runs that it already holds are not done again.
            jobs: How many worker processes to use; by default one for each core. With 1, runs are done in
                this process.
            executor: A Dask client, the address of a Dask scheduler, or a `concurrent.futures` executor.
        """
        with self._sweep(out, jobs, executor) as sweep:
            results = sweep.run(self.seeds)
        warn_about(results)
        return results

    def run_until(
        self,
        metric: str,
        margin: float,
        *,
        baseline: Any = None,
        most_seeds: int = 100,
        out: Out = None,
        jobs: int | None = None,
        executor: Any = None,
    ) -> Results:
        """Add seeds, the same at every point, until each 95 % interval of `metric` is within ± `margin`.

        With a `baseline` policy the intervals are those of the paired differences from it. A warning says so
        if `most_seeds` are not enough. The other arguments are those of `run`.
        """
        margin, most = number("margin", margin, least=1e-300), whole_number("most_seeds", most_seeds, 2)
        seeds, wanted = list(self.seeds), min(_FEWEST_SEEDS, most)
        with self._sweep(out, jobs, executor) as sweep:
            while True:
                seeds += range(max(seeds) + 1, max(seeds) + 1 + wanted - len(seeds))
                results = sweep.run(seeds)
                table = (
                    results.intervals(metric) if baseline is None else results.differences(metric, baseline)
                )
                widest = table.margin.max()
                if not widest > margin or len(seeds) >= most:
                    break
                # A margin falls with the root of the seeds. Its estimate is rough, so at most double them.
                wanted = min(most, 2 * len(seeds), math.ceil(len(seeds) * min(widest / margin, 2) ** 2))
        if not widest <= margin:
            message = f"after {len(seeds)} seeds the widest interval of {metric} is still ± {widest:.3g}."
            warnings.warn(f"{message} Raise most_seeds, or lengthen the runs.", stacklevel=2)
        warn_about(results)
        return results

    def __repr__(self) -> str:
        return f"Experiment({len(grids.points(self._parts))} points × {len(self.seeds)} seeds)"

    def _covers(self, folder: str | os.PathLike[str]) -> bool:
        """Whether every run that the folder is meant to hold is one of this experiment's."""
        ours = {Outcome(point.labels, seed).id for point in grids.points(self._parts) for seed in self.seeds}
        return all(run["id"] in ours for run in Folder(folder).index()["runs"])

    @contextmanager
    def _sweep(self, out: Out, jobs: int | None, executor: Any) -> Iterator[Sweep]:
        jobs = None if jobs is None else whole_number("jobs", jobs, 1)
        points = grids.points(self._parts)
        with remembering():
            self._recipe.check(points, self.seeds[0])
            with Sweep(self._recipe, points, self._study, self._script) as sweep:
                sweep.open(None if out is None else Folder(out), jobs, executor)
                yield sweep


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable):
        return list(range(whole_number("seeds", seeds, 1)))
    listed = [whole_number("a seed", seed) for seed in seeds]
    if not listed or len(set(listed)) < len(listed):
        raise InputError(f"seeds is {listed}. Give at least one seed, and none twice.")
    return listed
