"""A scenario over a grid of parameters and seeds."""

from __future__ import annotations

import copy
import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from netcachesim.errors import InputError, misspelt_keyword, one_of, suggestion, whole_number
from netcachesim.experiments import grid as grids
from netcachesim.experiments.executors import execute
from netcachesim.experiments.results import Results
from netcachesim.experiments.runs import Measure, Recipe
from netcachesim.experiments.store import check_free, save
from netcachesim.results.result import TABLES
from netcachesim.scenario import Scenario


class Experiment:
    """Runs `build(**parameters)` for every point of a grid and every seed.

    Args:
        build: Returns a Scenario. It is given `seed` too, if it has a parameter of that name.
        grid: Maps each parameter to its values: a list, or a mapping from what tables should call a value to
            the value. A list of such grids runs them all.
        seeds: A list, or a number n for 0 to n − 1.
        measure: Given each run's Result, returns further figures for the summary.
        tables: Which of each run's tables to keep.
        keep_requests: As for `Scenario.run`. False saves memory in long runs.
    """

    def __init__(
        self,
        build: Callable[..., Scenario],
        grid: grids.Grid | None = None,
        seeds: int | Iterable[int] = 1,
        *,
        measure: Measure | None = None,
        tables: Iterable[str] = ("slots", "links", "events"),
        keep_requests: bool = True,
    ) -> None:
        if not callable(build):
            raise InputError(f"build is a {type(build).__name__}. Give a function that returns a Scenario.")
        kept = tuple(one_of("table", name, TABLES) for name in tables)
        if "requests" in kept and not keep_requests:
            raise InputError('tables has "requests", but keep_requests is False. Change one of them.')
        self._recipe = Recipe(build, measure, kept, keep_requests)
        self._parts = grids.labelled(grid)
        self.seeds = _seeds(seeds)
        for part in self._parts:
            _check_parameters(build, part)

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
                _check_parameters(self._recipe.build, part)
        return other

    def run(
        self,
        out: str | os.PathLike[str] | None = None,
        jobs: int | None = None,
        executor: Executor | None = None,
    ) -> Results:
        """Do every run. One that fails is recorded with its cause, and the others go on.

        Args:
            out: A folder to store the results in.
            jobs: How many processes to use; by default one for each core.
            executor: A `concurrent.futures` executor to use instead.
        """
        from rich.console import Console
        from rich.progress import track

        jobs = None if jobs is None else whole_number("jobs", jobs, 1)
        if out is not None:
            check_free(Path(out))
        points = grids.points(self._parts)
        self._check_scenarios(points)
        runs = [(point, seed) for point in points for seed in self.seeds]
        console = Console(stderr=True)
        ending = execute(self._recipe, runs, jobs, executor)
        hidden = not (console.is_terminal or console.is_jupyter)
        outcomes = dict(track(ending, f"{len(runs)} runs", len(runs), console=console, disable=hidden))
        results = Results([outcomes[number] for number in range(len(runs))])
        if out is not None:
            save(results, Path(out))
        if failures := results.failures():
            warnings.warn(
                f"{len(failures)} of {len(runs)} runs failed. The first: {failures[0]}", stacklevel=2
            )
        return results

    def _check_scenarios(self, points: list[grids.Point]) -> None:
        """Find bad input before anything runs. Any other error is left for its own run to report."""
        for point in points:
            try:
                self._recipe.scenario(point, self.seeds[0])
            except InputError:
                raise
            except Exception as error:
                if message := misspelt_keyword(error):
                    raise InputError(message) from error


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable):
        return list(range(whole_number("seeds", seeds, 1)))
    listed = [whole_number("a seed", seed) for seed in seeds]
    if not listed or len(set(listed)) < len(listed):
        raise InputError(f"seeds is {listed}. Give at least one seed, and none twice.")
    return listed


def _check_parameters(build: Callable[..., Scenario], given: Mapping[str, Any]) -> None:
    if "seed" in given:
        raise InputError('"seed" cannot be a parameter of the grid. Use seeds=, or --seeds.')
    parameters = inspect.signature(build).parameters.values()
    named = {p.name: p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    named.pop("seed", None)
    if not any(p.kind is p.VAR_KEYWORD for p in parameters):
        for name in given:
            if name not in named:
                raise InputError(f'parameter "{name}" is unknown. {suggestion(name, named)}')
    for name, parameter in named.items():
        if parameter.default is parameter.empty and name not in given:
            raise InputError(f'parameter "{name}" has no value. Add it to the grid, or give it a default.')
