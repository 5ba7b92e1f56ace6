"""The plots that suit an experiment of which nothing is known but its results."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from netcachesim.errors import InputError
from netcachesim.experiments.report.findings import compared, worth_showing
from netcachesim.experiments.results import Results
from netcachesim.experiments.samples import Sample, grouped, setups, varied
from netcachesim.results.metrics import described

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES = 8


def gallery(samples: Sequence[Sample]) -> tuple[dict[str, bytes], list[str]]:
    """PNG files by their captions, and why any plot is missing."""
    from netcachesim.pictures import png

    pictures, reasons = {}, []
    for caption, draw in _plots([sample for sample in samples if sample.finished]):
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", r"\d+ of \d+ runs are left out")  # The page lists them.
                warnings.filterwarnings("error", "the slots of")
                pictures[caption] = png(draw().figure.figure)
        except (InputError, UserWarning) as error:
            reasons.append(str(error))
    return pictures, list(dict.fromkeys(reasons))


def _plots(samples: list[Sample]) -> Iterator[tuple[str, Callable[[], Axes]]]:
    from netcachesim.experiments.plots import usual_axis

    if not samples:
        return
    names, parameter = varied(samples), compared(samples)
    if names:
        against = usual_axis(samples)
        rest = [name for name in names if name not in (against, parameter)]
        few = len(grouped(samples, [name for name in names if name != against])) <= _MOST_LINES
        shown = samples if few else grouped(samples, rest)[0]
        for key in worth_showing(shown):
            caption = f"{described(key).name.capitalize()} against {against}{_scope(shown, samples)}"
            yield caption, partial(_results(shown).plot, key, against)

    rivals = (setups(samples, parameter)[0] if parameter else samples)[:_MOST_LINES]
    results, scope = _results(rivals), _scope(rivals, samples)
    yield f"Hit ratio by slot{scope}", results.plot_learning
    yield f"Hit ratio by time{scope}", partial(results.plot_learning, by="time")
    if parameter == "policy" and sum(sample.is_oracle for sample in rivals) == 1 < len(rivals):
        yield f"Regret{scope}", results.plot_regret
    if "latency_mean" in worth_showing(rivals):
        yield f"Distribution of latency{scope}", results.plot_latency
        yield f"Load on the busiest links{scope}", results.plot_links
        yield f"Queues at the busiest links{scope}", partial(results.plot_links, "queue_length")
    first = max(
        (sample.finished[0] for sample in rivals), key=lambda run: bool(run.figures.get("fill_bytes"))
    )
    yield f"The first slots of one run: {first.name}", Results([first]).plot_timeline


def _results(samples: Sequence[Sample]) -> Results:
    return Results([run for sample in samples for run in sample.runs])


def _scope(shown: Sequence[Sample], samples: Sequence[Sample]) -> str:
    """Says so if a plot has only some of the points."""
    if len(shown) == len(samples):
        return ""
    held = shown[0].name(name for name in varied(samples) if name not in varied(shown))
    return (f", with {held}" if held else "") + f" ({len(shown)} of the grid's {len(samples)} points)"
