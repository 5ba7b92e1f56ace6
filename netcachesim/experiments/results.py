"""The results of an experiment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from netcachesim.errors import InputError, one_of
from netcachesim.experiments import statistics
from netcachesim.experiments.grid import Label
from netcachesim.experiments.headlines import explanation, headlines
from netcachesim.experiments.runs import Outcome
from netcachesim.experiments.samples import Sample, beside, samples_of, varied
from netcachesim.results.intervals import LEVEL
from netcachesim.results.metrics import Metric, described
from netcachesim.results.notebook import as_html
from netcachesim.results.plots import Plots, Save, new_canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Results(Plots):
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
        self.summary = beside(keys, figures)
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
                table = outcome.table(name)
                parts.append(beside(pd.DataFrame(keys, index=table.index), table))
        if not parts:
            raise InputError(f"no finished run has {where}. The summary lists the runs.")
        return pd.concat(parts, ignore_index=True)

    def select(self, /, **where: Label | list[Label]) -> Results:
        """The runs that have these values, or one in each list. A run stays if it lacks the parameter."""
        kept = self._outcomes
        for name, wanted in where.items():
            one_of("parameter", name, [*self.parameters, "seed"])
            keys = [{**outcome.labels, "seed": outcome.seed} for outcome in kept]
            known = dict.fromkeys(key[name] for key in keys if name in key)
            values = [one_of(name, v, known) for v in (wanted if isinstance(wanted, list) else [wanted])]
            kept = [
                run for run, key in zip(kept, keys, strict=True) if name not in key or key[name] in values
            ]
        if not kept:
            raise InputError(f"no run has {where}. The summary lists the runs.")
        return Results(kept, {"study": self.study, "commands": self.commands})

    def intervals(self, metric: str = "hit_ratio", level: float = LEVEL) -> pd.DataFrame:
        """For each point of the grid, a figure's mean over seeds and Student's confidence interval.

        The columns are the parameters, the number of `seeds` that count, `mean`, `margin`, `low` and `high`.
        One seed gives an infinite margin. Runs that failed or lack the figure are left out, with a warning.
        """
        return statistics.intervals(self._samples, metric, level)

    def overview(self, *metrics: str) -> pd.DataFrame:
        """A table for a paper: a row for each point, with text such as "45.1 ± 0.3%" for each figure.

        The figures are the main ones unless you name others, and the intervals are 95 %.
        """
        for metric in metrics:
            statistics.check_metric(self._samples, metric)
        return headlines(self._samples, self.parameters, only=metrics).map(str)

    def differences(
        self, metric: str, baseline: Label, parameter: str = "policy", level: float = LEVEL
    ) -> pd.DataFrame:
        """Each point's figure less that of the `baseline` in the same set-up and seed, as in `intervals`."""
        return statistics.differences(self._samples, metric, baseline, parameter, level)

    def regret(
        self,
        metric: str = "hits",
        oracle: Label = None,
        parameter: str = "policy",
        level: float = LEVEL,
        *,
        better: str | None = None,
    ) -> pd.DataFrame:
        """By how much each point does worse than the oracle over the whole run, as in `differences`.

        Args:
            metric: A figure of the summary.
            oracle: The value of `parameter` to measure against; by default, the one that is an oracle.
            parameter: What is compared.
            level: The confidence level.
            better: "higher" or "lower", for a figure of your own.
        """
        statistics.check_metric(self._samples, metric)
        oracle, sign = self._against(metric, oracle, parameter, better)
        return statistics.differences(self._samples, metric, oracle, parameter, level, sign)

    def regret_by_slot(
        self,
        metric: str = "hits",
        oracle: Label = None,
        parameter: str = "policy",
        level: float = LEVEL,
        *,
        better: str | None = None,
    ) -> pd.DataFrame:
        """As `regret`, but of a column of the slots, summed over stations and up to each `slot`."""
        oracle, sign = self._against(metric, oracle, parameter, better)
        curves = statistics.regret_curves(self._samples, metric, oracle, parameter, level, sign)
        return statistics.stacked(curves)

    def plot(
        self,
        metric: str = "hit_ratio",
        against: str | None = None,
        *,
        ax: Axes | None = None,
        save: Save = None,
    ) -> Axes:
        """A figure against a parameter, with 95 % intervals, and a series for each value of the others.

        By default the parameter is the one with most values, other than the policy.
        """
        from netcachesim.experiments.plots import draw_against, usual_axis

        canvas, samples = new_canvas(ax, save), self._samples
        against = usual_axis(samples) if against is None else one_of("parameter", against, self.parameters)
        table = statistics.intervals(samples, metric, LEVEL)
        return canvas.finish(legend=draw_against(canvas, samples, table, metric, against))

    def plot_regret(
        self,
        metric: str = "hits",
        oracle: Label = None,
        parameter: str = "policy",
        *,
        better: str | None = None,
        ax: Axes | None = None,
        save: Save = None,
    ) -> Axes:
        """The curves of `regret_by_slot`."""
        canvas, names = new_canvas(ax, save), varied(self._samples)
        oracle, sign = self._against(metric, oracle, parameter, better)
        curves = statistics.regret_curves(self._samples, metric, oracle, parameter, LEVEL, sign)
        lines = {sample.name(names): curves.get(sample, pd.DataFrame()) for sample in self._samples}
        canvas.curves(lines, Metric("slot number"), described(metric), f": regret against {oracle} so far")
        canvas.axes.locator_params("x", integer=True)
        return canvas.finish()

    def warnings(self) -> list[str]:
        """A line for each overloaded link of each run."""
        return [f"{outcome.name}: {warning}" for outcome in self._outcomes for warning in outcome.warnings]

    def failures(self) -> list[str]:
        """A line for each run that failed."""
        return [f"{outcome.name}: {outcome.error}" for outcome in self._outcomes if outcome.error]

    @cached_property
    def _samples(self) -> list[Sample]:
        return samples_of(self._outcomes)

    def _against(self, metric: str, oracle: Label, parameter: str, better: str | None) -> tuple[Label, int]:
        return statistics.the_oracle(self._samples, parameter, oracle), statistics.regret_sign(metric, better)

    def _series(self, table: str) -> Iterator[tuple[str, list[pd.DataFrame]]]:
        statistics.check_finished(self._samples)
        statistics.warn_of_gaps(self._samples, (len(sample.finished) for sample in self._samples), "failed")
        names = varied(self._samples) or self.parameters[:1]
        for sample in self._samples:
            if sample.finished:
                yield sample.name(names) or "default", list(sample.tables(table).values())

    def _repr_html_(self) -> str:
        title = f"Results of {len(self)} runs. {explanation(self._samples)}."
        return as_html(title, self.overview(), self.failures() + self.warnings())

    def __len__(self) -> int:
        return len(self._outcomes)

    def __repr__(self) -> str:
        return f"Results of {len(self)} runs\n{self.summary}"
