"""The master problem of column generation: at most one set for each content, within the capacities."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.solvers.collaborative.highs import Program
from netcachesim.solvers.collaborative.stage import Stage

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class Relaxed(NamedTuple):
    """The optimum of the master's linear program.

    Attributes:
        cost: Its objective.
        sets: Each content's main set.
        prices: Of each station's room.
        to_beat: For each content, the cost with the rent that a new set must be under.
    """

    cost: float
    sets: Bools
    prices: Floats
    to_beat: Floats


class Master:
    """A column is one content with a set of stations. It costs what that costs more than the empty set.

    Contents that are `required` must take a column.
    """

    def __init__(self, stage: Stage, deadline: float, required: Bools | None = None) -> None:
        self.stage = stage
        self.contents, self.sets = np.zeros(0, dtype=np.int64), stage.held[:0]
        self.in_use = self.contents
        """The columns that have a share in the last relaxation."""
        self._known: set[tuple[int, bytes]] = set()
        upper = np.append(stage.capacities, np.ones(len(stage.sizes)))
        lower = np.full(len(upper), -np.inf)
        if required is not None:
            lower[len(stage.costs) :][required] = 1
        self._program = Program(lower, upper, deadline)
        # New columns leave the last basis feasible.
        self._program.set(simplex_strategy=_PRIMAL_SIMPLEX)
        self._all_missed = stage.fixed + stage.missed.sum()

    def add(self, contents: Ints, sets: Bools) -> int:
        """Add those of these columns that are new, and count them."""
        from scipy import sparse

        stage, new = self.stage, []
        for row in np.flatnonzero(sets.any(axis=1)).tolist():
            if (key := (int(contents[row]), sets[row].tobytes())) not in self._known:
                self._known.add(key)
                new.append(row)
        contents, sets = contents[new], sets[new]
        column, station = np.nonzero(sets)
        entries = np.append(stage.sizes[contents[column]], np.ones(len(new)))
        places = np.append(column, np.arange(len(new))), np.append(station, len(stage.costs) + contents)
        columns = sparse.csr_array((entries, places), shape=(len(new), sum(stage.held.shape)))
        self._program.add((stage.cost_of(sets, contents) - stage.missed[contents]) / stage.scale, columns)
        self.contents, self.sets = np.append(self.contents, contents), np.vstack([self.sets, sets])
        return len(new)

    def relaxed(self) -> Relaxed:
        """Let each content split between sets."""
        stage = self.stage
        value, solution = self._program.relaxed()
        prices, surplus = np.split(
            np.maximum(-np.array(solution.row_dual), 0) * stage.scale, [len(stage.costs)]
        )
        shares = np.array(solution.col_value)
        sets, self.in_use = self._chosen(shares), np.flatnonzero(shares)
        return Relaxed(self._all_missed + value * stage.scale, sets, prices, stage.missed - surplus)

    def whole(self, start: Bools, slack: float, nodes: int) -> tuple[Bools, float]:
        """The best placement found from these columns, which must include `start`, and a bound on those."""
        used = (self.sets == start[self.contents]).all(axis=1).astype(float)
        self._program.set(simplex_strategy=_DUAL_SIMPLEX)
        shares, bound = self._program.whole(used, slack / self.stage.scale, nodes)
        return self._chosen(shares), self._all_missed + bound * self.stage.scale

    def _chosen(self, shares: Floats) -> Bools:
        sets, taken = np.zeros_like(self.stage.held), shares >= 0.5 - 1e-9
        sets[self.contents[taken]] = self.sets[taken]
        return sets
