"""From a grid of parameters to its points."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netcachesim.errors import InputError, one_of

Label = str | int | float | bool | None
Axes = Mapping[str, Any]
Grid = Axes | Sequence[Axes]


class Point(NamedTuple):
    """The arguments for one scenario, and what to call each in a table."""

    arguments: dict[str, Any]
    labels: dict[str, Label]


def labelled(grid: Grid | None) -> list[dict[str, dict[Label, Any]]]:
    """The grid as a list of parts, each mapping a parameter to its values by label."""
    parts = [grid or {}] if grid is None or isinstance(grid, Mapping) else grid
    if (
        isinstance(parts, str)
        or not isinstance(parts, Sequence)
        or not all(isinstance(p, Mapping) for p in parts)
    ):
        raise InputError(f'grid is {grid!r}. Give a mapping such as {{"cache": ["1 GB", "2 GB"]}}.')
    return [{name: _axis(name, values) for name, values in part.items()} for part in parts]


def points(parts: list[dict[str, dict[Label, Any]]]) -> list[Point]:
    """Every combination within each part, the last parameter changing fastest, and none twice."""
    found: dict[frozenset[tuple[str, Label]], Point] = {}
    for part in parts:
        for combination in itertools.product(*part.values()):
            labels = dict(zip(part, combination, strict=True))
            arguments = {name: part[name][label] for name, label in labels.items()}
            found.setdefault(frozenset(labels.items()), Point(arguments, labels))
    return list(found.values())


def _axis(name: str, values: Any) -> dict[Label, Any]:
    if isinstance(values, Mapping):
        pairs = [(_label(label), value) for label, value in values.items()]
    elif isinstance(values, Iterable) and not isinstance(values, str):
        pairs = [(_label(value), value) for value in values]
    else:
        pairs = [(_label(values), values)]
    if not pairs:
        raise InputError(f'grid["{name}"] is empty. Give it at least one value.')
    axis = dict(pairs)
    if len(axis) < len(pairs):
        labels = [label for label, _ in pairs]
        twice = next(label for label in labels if labels.count(label) > 1)
        raise InputError(
            f'grid["{name}"] has two values called {twice!r}. Drop one, or name them: {{"a": x, "b": y}}.'
        )
    return axis


def _label(value: Any) -> Label:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Label):
        return value
    name = getattr(value, "__name__", None) or getattr(value, "name", None)
    if isinstance(name, str):
        return name
    # Python's default text for an object has its address, which differs from one process to the next.
    return type(value).__name__ if " at 0x" in str(value) else str(value)


def chosen(name: str, values: Sequence[Any], known: dict[Label, Any]) -> dict[Label, Any]:
    """A parameter's new values by label. One that reads the same as a `known` label stands for its value."""
    by_text = {str(label): label for label in known}
    takes_objects = not all(isinstance(value, Label | np.generic) for value in known.values())
    axis = {}
    for label, value in _axis(name, values).items():
        label = by_text.get(str(label), label)
        if takes_objects and isinstance(value, Label):
            one_of(name, label, known)
        axis[label] = known.get(label, value)
    return axis
