"""With a price on each station's room the contents come apart: each wants its own cheapest set.

What they then pay, less the price of all the room, is a Lagrangian bound, whatever the prices.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.solvers.collaborative.highs import Program
from netcachesim.solvers.collaborative.stage import Stage, chunks

_MOST_SETS = math.comb(15, 7)
"""The sets of one size are listed if there are no more than this, so all are up to 15 stations."""


class Quote(NamedTuple):
    """For each content: the cheapest set found, its cost with the rent, and a cost that no set is under."""

    prices: Floats
    sets: Bools
    costs: Floats
    floors: Floats
    bound: float


class Pricing:
    """Finds each content's cheapest set, which is an uncapacitated facility location problem."""

    def __init__(self, stage: Stage, deadline: float = math.inf) -> None:
        self.stage, self._deadline = stage, deadline
        stations = len(stage.costs)
        copies = range(stage.most_copies + 1)
        self._listed = [count for count in copies if math.comb(stations, count) <= _MOST_SETS]
        self._unlisted = [count for count in copies if count not in self._listed]
        self._nearest = np.where(np.eye(stations), stage.miss_costs[:, None], stage.costs).min(axis=1)

    @property
    def lists_all(self) -> bool:
        """Whether every quote is exact."""
        return not self._unlisted

    def quote(self, prices: Floats, start: Bools, thorough: bool = False) -> Quote:
        """Improve on the sets `start`.

        Sets that are too many to list are searched a copy at a time, or if `thorough` by a linear program.
        """
        stage = self.stage
        rents, sets = stage.sizes[:, None] * prices, start.copy()
        costs = stage.cost_of(sets) + (rents * sets).sum(axis=1)
        by_size = self._floors_by_size(rents)
        for rows, table, listed in self._scan(rents, by_size, costs):
            best = table.argmin(axis=1)
            least = table[np.arange(len(rows)), best]
            better = least < costs[rows]
            sets[rows[better]], costs[rows[better]] = listed[best[better]], least[better]
        floors = by_size[:, self._unlisted].min(axis=1, initial=np.inf)
        if len(doubtful := np.flatnonzero(floors < costs)):
            tried = sets[doubtful]
            if thorough:
                tried, relaxed = self._relax(doubtful, rents)
                floors[doubtful] = np.maximum(floors[doubtful], relaxed)
            least = self._descend(tried, doubtful, rents)
            better = least < costs[doubtful]
            sets[doubtful[better]], costs[doubtful[better]] = tried[better], least[better]
        floors = np.minimum(floors, costs)
        return Quote(prices, sets, costs, floors, stage.fixed + floors.sum() - prices @ stage.capacities)

    def best_quote(self, guesses: list[Floats], start: Bools) -> Quote:
        """The quote with the highest bound, of those at these prices."""
        return max((self.quote(prices, start) for prices in guesses), key=lambda quote: quote.bound)

    def near(self, quote: Quote, excess: float, most: int) -> tuple[Ints, Bools, float]:
        """The contents and listed sets that cost less than `excess` above the content's floor.

        The excess is lowered until they are at most `most`, and returned with them.
        """
        rents = self.stage.sizes[:, None] * quote.prices
        limits = quote.floors + excess
        contents, sets, above = np.zeros(0, np.int64), quote.sets[:0], np.zeros(0)
        for rows, table, listed in self._scan(rents, self._floors_by_size(rents), limits):
            row, column = np.nonzero(table < limits[rows, None])
            contents, sets = np.append(contents, rows[row]), np.vstack([sets, listed[column]])
            above = np.append(above, table[row, column] - quote.floors[rows[row]])
            if len(above) > most:
                excess = np.partition(above, most)[most]
                limits[:], kept = quote.floors + excess, above < excess
                contents, sets, above = contents[kept], sets[kept], above[kept]
        return contents, sets, excess

    def _floors_by_size(self, rents: Floats) -> Floats:
        """Contents × copies: the least that a set can cost, were every asker next to one of its holders."""
        stage = self.stage
        saved = stage.demand * np.maximum(self._nearest - stage.costs.diagonal(), 0)
        copies = np.sort(stage.upkeep + rents - saved, axis=1)
        return np.column_stack(
            [stage.missed, (stage.demand @ self._nearest)[:, None] + copies.cumsum(axis=1)]
        )

    def _scan(self, rents: Floats, by_size: Floats, limits: Floats) -> Iterator[tuple[Ints, Floats, Bools]]:
        """Contents, their costs with each of some sets, and those sets, wherever one may be under `limits`.

        The caller may lower the limits as the scan goes on.
        """
        stage = self.stage
        weights = np.hstack([stage.demand, stage.upkeep + rents])
        for count in self._listed:
            hopeful = np.flatnonzero(by_size[:, count] < limits)
            sets = _sets_of(len(stage.costs), count)
            for part in chunks(len(hopeful), len(sets)):
                yield hopeful[part], weights[hopeful[part]] @ self._table(count), sets

    def _table(self, count: int) -> Floats:
        """A column for each set of this size: what each asker pays, and then who holds."""
        stage = self.stage
        key = stage.costs.tobytes(), stage.miss_costs.tobytes()
        tables = _tables_for(key)
        if count not in tables:
            sets = _sets_of(len(stage.costs), count)
            tables[count] = np.hstack([stage.paid(sets), sets]).T
        return tables[count]

    def _descend(self, sets: Bools, rows: Ints, rents: Floats) -> Floats:
        """Add or drop the best copy of each content, in place, while that pays. Returns the costs."""
        stage, moving = self.stage, np.arange(len(rows))
        while len(moving):
            now, contents = sets[moving], rows[moving]
            changes = stage.flips(now, contents) + np.where(now, -rents[contents], rents[contents])
            pays = changes.min(axis=1) < -1e-9 * stage.scale
            moving = moving[pays]
            sets[moving, changes.argmin(axis=1)[pays]] ^= True
        costs: Floats = stage.cost_of(sets, rows) + (rents[rows] * sets).sum(axis=1)
        return costs

    def _relax(self, rows: Ints, rents: Floats) -> tuple[Bools, Floats]:
        """The rounded sets and the optima of these contents' linear programs, which are most often whole."""
        stage, (program, askers, steps) = self.stage, self._relaxation
        sets, optima = np.zeros((len(rows), len(stage.costs)), dtype=bool), np.zeros(len(rows))
        # In order of demand, so that each solve starts from the basis of a like one.
        for place in np.argsort(stage.ranks[rows]):
            content = rows[place]
            costs = np.append(stage.upkeep[content] + rents[content], stage.demand[content, askers] * steps)
            program.change_costs(costs / stage.scale)
            optima[place], solution = program.relaxed()
            sets[place] = np.array(solution.col_value[: sets.shape[1]]) > 0.5
        return sets, optima * stage.scale + stage.demand[rows] @ stage.costs.min(axis=1)

    @cached_property
    def _relaxation(self) -> tuple[Program, Ints, Floats]:
        """The covering model of `milp` for one content, with the asker and the step of each ring."""
        from scipy import sparse

        rings = list(self.stage.rings())
        inside = np.zeros((len(self.stage.costs), len(rings)))
        for number, ring in enumerate(rings):
            inside[ring.holders, number] = 1
        columns = sparse.vstack([sparse.csr_array(inside), sparse.eye_array(len(rings))], format="csr")
        program = Program(np.ones(len(rings)), np.inf, self._deadline)
        program.add(np.zeros(columns.shape[0]), columns, most=1)
        return program, np.array([r.asker for r in rings], np.int64), np.array([r.step for r in rings])


@lru_cache(maxsize=2)
def _tables_for(costs: tuple[bytes, bytes]) -> dict[int, Floats]:
    """A place to keep a network's tables, since its costs are the same in every stage."""
    return {}


@cache
def _sets_of(stations: int, count: int) -> Bools:
    members = np.array(list(combinations(range(stations), count)), dtype=np.int64)
    sets = np.zeros((len(members), stations), dtype=bool)
    np.put_along_axis(sets, members, True, axis=1)
    return sets
