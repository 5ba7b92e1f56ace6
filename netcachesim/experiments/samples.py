"""The runs at each point of the grid, and which points may be compared."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from netcachesim.errors import InputError, one_of
from netcachesim.experiments.grid import Label
from netcachesim.experiments.runs import Outcome


@dataclass(frozen=True, eq=False)
class Sample:
    """One point of the grid, and its run for each seed."""

    labels: dict[str, Label]
    runs: list[Outcome] = field(default_factory=list)

    @property
    def finished(self) -> list[Outcome]:
        """The runs that did not fail."""
        return [run for run in self.runs if not run.error]

    @property
    def is_oracle(self) -> bool:
        """Whether its policy saw the true popularity or the future."""
        return any(run.figures.get("oracle") for run in self.runs)

    def figures(self, metric: str) -> dict[int, float]:
        """By seed, for the runs that have a finite one."""
        found = {run.seed: run.figures.get(metric) for run in self.finished}
        return {s: float(v) for s, v in found.items() if isinstance(v, numbers.Real) and math.isfinite(v)}

    def minus(self, other: Sample, metric: str) -> list[float]:
        """The difference in each seed for which both have a figure."""
        theirs = other.figures(metric)
        return [figure - theirs[seed] for seed, figure in self.figures(metric).items() if seed in theirs]

    def tables(self, name: str) -> dict[int, pd.DataFrame]:
        """By seed, for the runs that finished."""
        return {run.seed: run.table(name) for run in self.finished}

    def name(self, parameters: Iterable[str]) -> str:
        """Its values of these parameters, such as "lru, cache=5%"."""
        return ", ".join(
            str(self.labels[name]) if name == "policy" else f"{name}={self.labels[name]}"
            for name in parameters
            if name in self.labels
        )


def samples_of(outcomes: Iterable[Outcome]) -> list[Sample]:
    """In the order of the grid."""
    found: dict[str, Sample] = {}
    for outcome in outcomes:
        found.setdefault(_key(outcome.labels), Sample(outcome.labels)).runs.append(outcome)
    return list(found.values())


def parameters_of(samples: Iterable[Sample]) -> list[str]:
    """Every parameter that any of them has."""
    return list(dict.fromkeys(name for sample in samples for name in sample.labels))


def varied(samples: Sequence[Sample]) -> list[str]:
    """The parameters that tell them apart."""
    return [name for name in parameters_of(samples) if len(grouped(samples, [name])) > 1]


def grouped(samples: Iterable[Sample], parameters: Sequence[str]) -> list[list[Sample]]:
    """Those that agree in these parameters, or lack them alike, together."""
    groups: dict[str, list[Sample]] = {}
    for sample in samples:
        shared = {name: sample.labels[name] for name in parameters if name in sample.labels}
        groups.setdefault(_key(shared), []).append(sample)
    return list(groups.values())


def setups(samples: Sequence[Sample], parameter: str) -> list[list[Sample]]:
    """The groups within which `parameter` can be compared, since all else is equal.

    In a list of grids, a parameter that some policies always have and the others never, such as one scheme's
    threshold, belongs to those policies and not to the set-up.
    """
    rivals = grouped(samples, [parameter])

    def belongs_to_some(name: str) -> bool:
        has = {frozenset(name in sample.labels for sample in group) for group in rivals}
        return has == {frozenset([True]), frozenset([False])}

    return grouped(samples, [n for n in parameters_of(samples) if n != parameter and not belongs_to_some(n)])


def partners(samples: Sequence[Sample], parameter: str, baseline: Label) -> dict[Sample, Sample]:
    """For each point but the baseline's, the baseline in its set-up: one with no runs, if there is none."""
    one_of("parameter", parameter, parameters_of(samples))
    having = [sample for sample in samples if parameter in sample.labels]
    one_of(parameter, baseline, dict.fromkeys(sample.labels[parameter] for sample in having))
    found = {}
    for group in setups(having, parameter):
        bases = [sample for sample in group if sample.labels[parameter] == baseline]
        for sample in (sample for sample in group if sample not in bases):
            own = {**sample.labels, parameter: baseline}
            fitting = [
                b for b in bases if all(own.get(name, value) == value for name, value in b.labels.items())
            ]
            if len(fitting) > 1:
                raise InputError(
                    f'{parameter} "{baseline}" was run with several values of {", ".join(varied(fitting))}, '
                    "so it is not one baseline. Choose a value with results.select()."
                )
            found[sample] = fitting[0] if fitting else Sample(own)
    if not found:
        raise InputError(f'every run has {parameter} "{baseline}". Add another to compare with it.')
    return {sample: found[sample] for sample in having if sample in found}


def beside(keys: pd.DataFrame, figures: pd.DataFrame) -> pd.DataFrame:
    """A parameter that has the name of a figure, such as `cost`, is called `cost_parameter`."""
    return keys.rename(columns={name: f"{name}_parameter" for name in figures}).join(figures)


def _key(labels: Mapping[str, Label]) -> str:
    return Outcome(dict(labels), 0).id
