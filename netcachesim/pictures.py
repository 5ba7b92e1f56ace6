"""Blank figures, and their pictures. Importing this loads matplotlib."""

from __future__ import annotations

import io
import sys

from matplotlib.figure import Figure


def blank_figure(width: float, height: float) -> Figure:
    """In inches. It needs no screen; but in a notebook it is pyplot's, so that the cell shows it."""
    if "ipykernel" in sys.modules:
        from matplotlib import pyplot

        return pyplot.figure(figsize=(width, height), layout="constrained")
    return Figure(figsize=(width, height), dpi=130, layout="constrained")


def png(figure: Figure, dpi: float = 130) -> bytes:
    """The figure as a PNG file."""
    figure.savefig(file := io.BytesIO(), format="png", dpi=dpi)
    return file.getvalue()
