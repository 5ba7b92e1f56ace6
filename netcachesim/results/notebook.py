"""Results as a notebook shows them."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import pandas as pd

_MOST_ROWS, _MOST_NOTES = 60, 5


def as_html(title: str, table: pd.DataFrame, notes: Sequence[str]) -> str:
    """A title, whatever went wrong, and a table. MathJax is told to leave the users' names alone."""
    if len(notes) > _MOST_NOTES:
        notes = [*notes[:_MOST_NOTES], f"and {len(notes) - _MOST_NOTES} more"]
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
        + "".join(f"<p>⚠ {escape(note)}</p>" for note in notes)
        + (table.to_html(index=False, max_rows=_MOST_ROWS, border=0) if len(table) else "")
        + "</div>"
    )
