"""A placement problem, its solution, and what a solver must offer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError, number
from netcachesim.model.arrays import Bools, Floats, amounts


class Problem:
    """Which contents should each station hold?

    Args:
        values: The worth of serving each whole content, with a row for each station, or for each group of
            users when `reach` is given. Infinity means "before all else". A content worth zero or less is
            not placed.
        sizes: Bytes, for each content.
        capacities: Bytes, for each station.
        reach: Groups × stations: whether the group can ask the station.
        costs: Stations × stations: what a request at the first pays when the second serves it. Infinity
            means that it cannot.
        miss_cost: What a request pays when no station serves it: one figure, or one for each station.
        held: Stations × contents: the placement in force.
        update_cost: Paid for each copy added to or dropped from `held`.
        station_values: Stations × contents: each station's own values, where `values` are the groups'. They
            default to the sum over the groups in reach.
        group_sizes: How many users each row of `values` stands for; by default one. Only the ordered form of
            `Coded` needs it, since `values` are for whole groups.
    """

    def __init__(
        self,
        values: ArrayLike,
        sizes: ArrayLike,
        capacities: ArrayLike,
        reach: ArrayLike | None = None,
        costs: ArrayLike | None = None,
        miss_cost: ArrayLike = 0,
        held: ArrayLike | None = None,
        update_cost: float = 0,
        *,
        station_values: ArrayLike | None = None,
        group_sizes: ArrayLike | None = None,
    ) -> None:
        self.sizes = amounts("sizes", sizes)
        if not self.sizes.all():
            raise InputError(f"sizes[{self.sizes.argmin()}] is 0. Give every content a size above zero.")
        self.capacities = amounts("capacities", np.atleast_1d(capacities))
        stations, contents = self.shape
        self.reach: Bools | None = None if reach is None else amounts("reach", reach, 2) > 0
        rows = stations
        if self.reach is not None:
            rows = len(self.reach)
            _shaped("reach", self.reach.astype(float), (rows, stations), "groups × stations")
        meaning = f"{'stations' if reach is None else 'groups'} × contents"
        self.values = _shaped("values", values, (rows, contents), meaning)
        self.costs = (
            None if costs is None else _shaped("costs", costs, (stations,) * 2, "stations × stations")
        )
        self.held = None if held is None else _shaped("held", held, self.shape, "stations × contents")
        self.miss_cost = _one_each("miss_cost", miss_cost, stations, "station")
        self.group_sizes = _one_each("group_sizes", 1 if group_sizes is None else group_sizes, rows, "group")
        self._station_values = None
        if station_values is not None:
            self._station_values = _shaped(
                "station_values", station_values, self.shape, "stations × contents"
            )
        self.update_cost = number("update_cost", update_cost)

    @property
    def shape(self) -> tuple[int, int]:
        """Stations × contents."""
        return len(self.capacities), len(self.sizes)

    def station_values(self) -> Floats:
        """What each content is worth to each station, were there no other station."""
        if self._station_values is not None:
            return np.maximum(self._station_values, 0)
        worth = np.maximum(self.values, 0)
        if self.reach is None:
            return worth
        return np.array([worth[in_reach].sum(axis=0) for in_reach in self.reach.T]).reshape(self.shape)


@dataclass(frozen=True, eq=False)
class Solution:
    """A placement that fits.

    Attributes:
        fractions: Stations × contents: how much of each content to hold.
        gap: A certified bound on the distance from the optimum, relative to it.
        note: Says so when the solve failed or ran out of time; else empty.
    """

    fractions: Floats
    gap: float
    note: str = ""


class Solver(ABC):
    """Turns a problem into a placement.

    Attributes:
        needs: What the problem must hold. `"values"`: a row for each station. `"reach"`: a row for each
            group of users, and `reach`. `"costs"`: each station's expected requests, and the costs.
        fractional: Whether it may place part of a content.
    """

    needs: ClassVar[str] = "values"
    fractional: bool = False

    @abstractmethod
    def solve(self, problem: Problem) -> Solution:
        """The best placement that this solver can find."""


def finite(values: Floats, margin: float = 2) -> Floats:
    """The values, with each infinity replaced by `margin` times all the finite ones together."""
    infinite = np.isinf(values)
    if not infinite.any():
        return values
    return np.where(infinite, margin * values[~infinite].sum() or 1.0, values)


def relative_gap(value: float, bound: float) -> float:
    """How far a maximum's `value` can lie below the optimum, given an upper `bound`."""
    return max(0.0, 1 - value / bound) if bound > 0 else 0.0


def _one_each(what: str, values: ArrayLike, count: int, thing: str) -> Floats:
    array = amounts(what, np.full(count, values) if np.ndim(values) == 0 else values)
    if len(array) != count:
        raise InputError(f"{what} has {len(array)} figures. Give one for each {thing}, which makes {count}.")
    return array


def _shaped(what: str, values: ArrayLike, shape: tuple[int, ...], meaning: str) -> Floats:
    try:
        array = np.atleast_2d(np.array(values, dtype=np.float64))
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}.") from None
    if array.shape != shape:
        raise InputError(f"{what} has the shape {array.shape}. Give {meaning}, which is {shape}.")
    if np.isnan(array).any():
        raise InputError(f"{what}{np.argwhere(np.isnan(array))[0].tolist()} is NaN. Give a number.")
    return array
