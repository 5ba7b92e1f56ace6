"""How likely each content is to be asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netcachesim.errors import InputError, number
from netcachesim.model.arrays import Floats, amounts, read_only


@dataclass(frozen=True)
class Zipf:
    """Content k, counted from 0, is asked for in proportion to (k + 1) ** -exponent."""

    exponent: float

    def __post_init__(self) -> None:
        number("Zipf exponent", self.exponent)

    def probabilities(self, count: int) -> Floats:
        """The chance of each of `count` contents."""
        weights = np.arange(1, count + 1, dtype=np.float64) ** -float(self.exponent)
        return weights / float(weights.sum())


Taste = Zipf | Sequence[float] | Floats
Popularity = Taste | Mapping[Any, Taste]
"""A mapping's keys are stations, or ranges of users."""


def probabilities(taste: Taste, count: int, what: str = "popularity") -> Floats:
    """The chance of each of `count` contents, from a Zipf law or from weights."""
    if isinstance(taste, Zipf):
        return read_only(taste.probabilities(count))
    if isinstance(taste, type):
        raise InputError(f"{what} is the class {taste.__name__}. Give one such as Zipf(0.8).")
    if isinstance(taste, int | float):
        raise InputError(f"{what} is {taste!r}. Give Zipf({taste!r}), or a weight for each content.")
    weights = amounts(what, taste)
    if len(weights) != count:
        raise InputError(f"{what} has {len(weights)} weights for {count} contents. Give one for each.")
    if not weights.any():
        raise InputError(f"{what} is all zeros. Give some content a weight above zero.")
    return read_only(weights / float(weights.sum()))
