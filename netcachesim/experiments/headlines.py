"""The main figures of each point with their intervals, for the terminal, the notebook and the report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from netcachesim.experiments.samples import Sample, beside
from netcachesim.results.intervals import estimate
from netcachesim.results.metrics import Metric, described

_KEYS = ("requests", "hit_ratio", "byte_hit_ratio", "latency_mean", "latency_p95", "backhaul_ratio")
_UNLESS_ZERO = ("cost", "utility", "unfinished")


class Cell(NamedTuple):
    """A figure as it is shown, and the number to sort it by."""

    text: str
    value: float | None

    def __str__(self) -> str:
        return self.text


def headlines(
    samples: Sequence[Sample],
    parameters: Sequence[str],
    more: Mapping[str, Metric] | None = None,
    only: Sequence[str] = (),
) -> pd.DataFrame:
    """A row for each point: these parameters as text, a `Cell` for each figure, and any remarks."""
    keys = [*_KEYS, *(key for key in _UNLESS_ZERO if any(any(s.figures(key).values()) for s in samples))]
    metrics = {key: described(key) for key in only or keys} | dict(more or {})
    table = pd.DataFrame({metric.name: _column(samples, key, metric) for key, metric in metrics.items()})
    if len({len(sample.finished) for sample in samples}) > 1:
        table.insert(0, "seeds", [len(sample.finished) for sample in samples])
    if any(remarks := [_remarks(sample) for sample in samples]):
        table["remarks"] = remarks
    labels = {name: [str(sample.labels.get(name, "-")) for sample in samples] for name in parameters}
    return beside(pd.DataFrame(labels, index=table.index), table)


def explanation(samples: Sequence[Sample]) -> str:
    """What the figures in `headlines` are."""
    counts = {len(sample.finished) for sample in samples}
    if max(counts, default=0) < 2:
        return "One seed, so no intervals"
    return f"Means over {f'{max(counts)} ' if len(counts) == 1 else ''}seeds, ± their 95 % intervals"


def _column(samples: Sequence[Sample], key: str, metric: Metric) -> list[Cell]:
    """All in one unit, so that 787 ms does not stand beside 1.09 s."""
    largest = max((abs(figure) for sample in samples for figure in sample.figures(key).values()), default=0)
    return [_cell(sample, key, metric._replace(units=(metric.unit(largest),))) for sample in samples]


def _cell(sample: Sample, key: str, metric: Metric) -> Cell:
    figures = list(sample.figures(key).values())
    figure = estimate(figures)
    fewer = f" ({len(figures)} of {len(sample.finished)})" if 0 < len(figures) < len(sample.finished) else ""
    return Cell(metric.written(figure) + fewer, figure.mean if figure else None)


def _remarks(sample: Sample) -> str:
    failed, overloaded = len(sample.runs) - len(sample.finished), sum(bool(r.warnings) for r in sample.runs)
    remarks = {"oracle": sample.is_oracle, f"{failed} failed": failed, f"{overloaded} overloaded": overloaded}
    return ", ".join(text for text, applies in remarks.items() if applies)
