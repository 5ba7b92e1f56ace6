"""One run of an experiment, as a worker does it."""

from __future__ import annotations

import hashlib
import json
import traceback
import warnings
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from netcachesim.engine.progress import hushed
from netcachesim.errors import InputError, OverloadWarning, one_of
from netcachesim.experiments.grid import Label
from netcachesim.results.result import TABLES, Result
from netcachesim.scenario import Scenario

Measure = Callable[[Result], Mapping[str, float]]


@dataclass(frozen=True)
class Outcome:
    """What a run gave: its figures and tables, or else an `error` and its `traceback`.

    `fingerprint` stands for all that went into it, where it is stored.
    """

    labels: dict[str, Label]
    seed: int
    figures: dict[str, Any] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    error: str = ""
    traceback: str = ""
    warnings: tuple[str, ...] = ()
    engine: str = ""
    fingerprint: str = ""

    @property
    def id(self) -> str:
        """The same for the same parameters and seed, and fit to name a folder."""
        whole = {
            name: int(v) if isinstance(v, float) and v.is_integer() else v for name, v in self.labels.items()
        }
        return hashlib.sha256(json.dumps([whole, self.seed], sort_keys=True).encode()).hexdigest()[:16]

    def table(self, name: str) -> pd.DataFrame:
        """The table of this name, if the run kept it."""
        if one_of("table", name, TABLES) not in self.tables:
            raise InputError(f'the runs kept no table "{name}". Add it to the Experiment\'s tables=.')
        return self.tables[name]

    @property
    def name(self) -> str:
        """What messages call the run."""
        return ", ".join(f"{name}={value}" for name, value in {**self.labels, "seed": self.seed}.items())


@dataclass(frozen=True)
class Task:
    """All that decides a run's outcome, besides its seed."""

    scenario: Scenario
    measure: Measure | None
    tables: tuple[str, ...]
    keep_requests: bool

    def perform(self, seed: int, alone: bool) -> Outcome:
        """Run once, with a progress bar if `alone`. A failure is returned, so that it spoils no other run."""
        from threadpoolctl import threadpool_limits

        try:
            # With several threads a sum is added up in another order, and the workers crowd each other.
            with threadpool_limits(1), nullcontext() if alone else hushed(), warnings.catch_warnings():
                warnings.simplefilter("ignore", OverloadWarning)  # The experiment gives one for all its runs.
                result = self.scenario.run(seed, keep_requests=self.keep_requests)
                given = [*result.summary.items(), *(self.measure(result).items() if self.measure else ())]
            figures = {str(name): _plain(name, value) for name, value in given}
            tables = {name: getattr(result, name) for name in self.tables}
        except (Exception, SystemExit) as error:
            return failure(error)
        return Outcome({}, seed, figures, tables, warnings=result.warnings, engine=result.engine)


def failure(error: BaseException) -> Outcome:
    """The outcome of a run that raised this error, for its labels and seed to be filled in."""
    message = " ".join(f"{type(error).__name__}: {error}".split())
    return Outcome({}, 0, error=message, traceback="".join(traceback.format_exception(error)))


def _plain(name: object, value: object) -> Label:
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, Label):
        raise InputError(f'measure gave a {type(value).__name__} for "{name}". Give a number or text.')
    return value
