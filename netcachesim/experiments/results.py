"""The results of an experiment."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from netcachesim.errors import InputError, one_of
from netcachesim.experiments.runs import Outcome


class Results:
    """Every run of an experiment.

    Attributes:
        summary: A row for each run: its parameters, `seed`, and its figures. If any run failed, a last column
            `error` has the cause.
        parameters: The names of the parameters.
        study: The study's name, if they are a study's.
        commands: For stored results, each command that made them: when it `started`, its `arguments`, the
            `versions` of packages, and the SHA-256 of its `files`.
    """

    def __init__(self, outcomes: list[Outcome], about: Mapping[str, Any] | None = None) -> None:
        self._outcomes = outcomes
        self.study: str | None = (about or {}).get("study")
        self.commands: list[dict[str, Any]] = list((about or {}).get("commands", ()))
        self.parameters = list(dict.fromkeys(name for outcome in outcomes for name in outcome.labels))
        figures = pd.DataFrame([outcome.figures for outcome in outcomes], index=range(len(outcomes)))
        keys = pd.DataFrame(
            [{**o.labels, "seed": o.seed} for o in outcomes], columns=[*self.parameters, "seed"]
        )
        self.summary = _beside(keys, figures)
        if self.failures():
            self.summary["error"] = [outcome.error for outcome in outcomes]

    def table(self, name: str, /, **where: Any) -> pd.DataFrame:
        """One table, such as "slots", of every run that has these values, with its parameters and seed."""
        for key in where:
            one_of("parameter", key, [*self.parameters, "seed"])
        parts = []
        for outcome in self._outcomes:
            keys = {**dict.fromkeys(self.parameters), **outcome.labels, "seed": outcome.seed}
            if not outcome.error and all(keys[key] == value for key, value in where.items()):
                table = outcome.tables[one_of("kept table", name, outcome.tables)]
                parts.append(_beside(pd.DataFrame(keys, index=table.index), table))
        if not parts:
            raise InputError(f"no finished run has {where}. The summary lists the runs.")
        return pd.concat(parts, ignore_index=True)

    def failures(self) -> list[str]:
        """A line for each run that failed."""
        return [f"{outcome.name}: {outcome.error}" for outcome in self._outcomes if outcome.error]

    def __len__(self) -> int:
        return len(self._outcomes)

    def __repr__(self) -> str:
        return f"Results of {len(self)} runs\n{self.summary}"


def _beside(keys: pd.DataFrame, figures: pd.DataFrame) -> pd.DataFrame:
    """A parameter that has the name of a figure, such as `cost`, is called `cost_parameter`."""
    return keys.rename(columns={name: f"{name}_parameter" for name in figures}).join(figures)
