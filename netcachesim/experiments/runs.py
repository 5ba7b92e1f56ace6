"""One run of an experiment, as a worker does it."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from netcachesim.engine.progress import hushed
from netcachesim.errors import instance_of
from netcachesim.experiments.grid import Label, Point
from netcachesim.results.result import Result
from netcachesim.scenario import Scenario

Measure = Callable[[Result], Mapping[str, float]]


@dataclass(frozen=True)
class Outcome:
    """What a run gave: its figures and tables, or else an `error`."""

    labels: dict[str, Label]
    seed: int
    figures: dict[str, Any] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    error: str = ""


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs besides a point and a seed."""

    build: Callable[..., Scenario]
    measure: Measure | None
    tables: tuple[str, ...]
    keep_requests: bool

    def scenario(self, point: Point, seed: int) -> Scenario:
        """Build the scenario, passing the seed if the function asks for it."""
        asks = "seed" in inspect.signature(self.build).parameters
        built = self.build(**point.arguments, **({"seed": seed} if asks else {}))
        return instance_of("what build() returned", built, Scenario, "Scenario(network, workload, policy)")

    def run(self, point: Point, seed: int) -> Outcome:
        """Run once. A failure is returned, so that it spoils no other run."""
        try:
            with hushed():
                result = self.scenario(point, seed).run(seed, keep_requests=self.keep_requests)
            figures = {str(name): value for name, value in result.summary.items()}
            figures |= self.measure(result) if self.measure else {}
        except Exception as error:
            return failure(point, seed, error)
        tables = {name: table for name, table in result.tables().items() if name in self.tables}
        return Outcome(point.labels, seed, figures, tables)


def failure(point: Point, seed: int, error: BaseException) -> Outcome:
    """The outcome of a run that raised this error."""
    return Outcome(point.labels, seed, error=f"{type(error).__name__}: {error}")
