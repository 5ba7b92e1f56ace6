"""Figures as pictures, in a notebook too. Importing this loads matplotlib."""

from __future__ import annotations

import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure


class NotebookAxes(Axes):
    """Axes that a notebook shows as their picture, though pyplot does not know of them."""

    def _repr_png_(self) -> bytes:
        return png(self.figure.figure, dpi=100)


def png(figure: Figure, dpi: float = 130) -> bytes:
    """The figure as a PNG file."""
    figure.savefig(file := io.BytesIO(), format="png", dpi=dpi)
    return file.getvalue()
