"""The look that all our plots share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart. Their yellow is too faint for a line.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
_DASHES = ("-", "--", ":", "-.")
_MARKERS = "osD^vPX*<>"


def new_figure(rows: int = 1, columns: int = 1, **shared: Any) -> tuple[Figure, Any]:
    """A figure that needs no screen, and its axes as a rows × columns array."""
    from netcachesim.pictures import blank_figure

    figure = blank_figure(1.8 + 4.4 * columns, 0.6 + 3.3 * rows)
    grid = figure.subplots(rows, columns, squeeze=False, **shared)
    for axes in grid.flat:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid


def looks(names: Iterable[object]) -> dict[object, dict[str, str]]:
    """A `color`, `linestyle` and `marker` for each name, in order."""
    return {
        name: {
            "color": _COLOURS[n % len(_COLOURS)],
            "linestyle": _DASHES[n // len(_COLOURS) % len(_DASHES)],
            "marker": _MARKERS[n % len(_MARKERS)],
        }
        for n, name in enumerate(dict.fromkeys(names))
    }
