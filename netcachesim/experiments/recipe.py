"""From a point of the grid and a seed to a task."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from netcachesim.errors import InputError, instance_of, misspelt_keyword, suggestion
from netcachesim.experiments.fingerprints import fingerprint
from netcachesim.experiments.grid import Point
from netcachesim.experiments.runs import Measure, Task
from netcachesim.scenario import Scenario


class Recipe:
    """Scenarios are built where the experiment is run, so workers need none of its files."""

    def __init__(
        self,
        build: Callable[..., Scenario],
        measure: Measure | None,
        tables: tuple[str, ...],
        keep_requests: bool,
    ) -> None:
        self.build, self._options = build, (measure, tables, keep_requests)
        self._parameters = inspect.signature(build).parameters

    def task(self, point: Point, seed: int) -> Task:
        """Build the scenario, passing the seed if the function asks for it."""
        built = self.build(**point.arguments, **({"seed": seed} if "seed" in self._parameters else {}))
        example = "Scenario(network, workload, policy)"
        return Task(instance_of("what build() returned", built, Scenario, example), *self._options)

    def stamped(self, point: Point, seed: int, stored: bool) -> tuple[Task | Exception, str]:
        """The task or else the error, and its fingerprint if it is to be `stored`."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # `check` has given them.
                task = self.task(point, seed)
            return task, fingerprint(task) if stored else ""
        except Exception as error:
            return error, ""

    def check(self, points: Iterable[Point], seed: int) -> None:
        """Find bad input before anything runs. Any other error is left for its own run to report."""
        for point in points:
            try:
                task = self.task(point, seed)
                task.scenario.check(keep_requests=task.keep_requests)
            except InputError:
                raise
            except Exception as error:
                if message := misspelt_keyword(error):
                    raise InputError(message) from error

    def check_parameters(self, given: Mapping[str, Any]) -> None:
        """Raise an `InputError` unless `build` takes these, and needs no others."""
        if "seed" in given:
            raise InputError('"seed" cannot be a parameter of the grid. Use seeds=, or --seeds.')
        parameters = self._parameters.values()
        named = {p.name: p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
        named.pop("seed", None)
        if not any(p.kind is p.VAR_KEYWORD for p in parameters):
            for name in given:
                if name not in named:
                    raise InputError(f'parameter "{name}" is unknown. {suggestion(name, named)}')
        for name, parameter in named.items():
            if parameter.default is parameter.empty and name not in given:
                raise InputError(
                    f'parameter "{name}" has no value. Add it to the grid, or give it a default.'
                )
