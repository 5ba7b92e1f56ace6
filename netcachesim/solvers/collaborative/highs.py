"""The little of highspy that column generation needs."""

from __future__ import annotations

import math
import time
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.model.arrays import Floats


class StoppedError(Exception):
    """A solve ended early. The message says why."""


class Program:
    """Minimises over columns of at least 0, and keeps its basis from one solve to the next.

    Args:
        lower: The least that each row may add up to.
        upper: The most.
        deadline: When to stop, on the clock of `time.monotonic`.
    """

    def __init__(self, lower: ArrayLike, upper: ArrayLike, deadline: float) -> None:
        import highspy

        self._highs: Any = highspy.Highs()
        self._deadline = deadline
        self.set(output_flag=False, threads=1, presolve="off")
        lower, upper = np.broadcast_arrays(np.array(lower, float), np.array(upper, float))
        self._highs.addRows(len(lower), lower.copy(), upper.copy(), 0, [], [], [])

    def set(self, **options: object) -> None:
        """Set HiGHS's options."""
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def add(self, costs: Floats, columns: Any, most: float = math.inf) -> None:
        """Add columns, from a sparse array in CSR form that has a row for each."""
        count = len(costs)
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, most), *entries)

    def change_costs(self, costs: Floats) -> None:
        """Give every column a new cost."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def relaxed(self) -> tuple[float, Any]:
        """The optimum of the linear program, and HiGHS's solution with its `col_value` and `row_dual`."""
        if (status := self._run()) != "Optimal":
            raise StoppedError("ran out of time" if "Time" in status else f'failed: HiGHS says "{status}"')
        return self._highs.getObjectiveValue(), self._highs.getSolution()

    def whole(self, start: Floats, slack: float, nodes: int) -> tuple[Floats, float]:
        """Whole values no worse than `start`, and a bound. Stops within `slack` of it, or after `nodes`."""
        count = len(start)
        columns = np.arange(count, dtype=np.int32)
        self._highs.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))
        self.set(presolve="on", mip_rel_gap=0.0, mip_abs_gap=slack, mip_max_nodes=nodes)
        self.set(mip_feasibility_tolerance=1e-9)
        self._highs.setSolution(count, columns, start)
        status, solution = self._run(), self._highs.getSolution()
        if not solution.value_valid or not (status == "Optimal" or "limit" in status):
            return start, -math.inf
        return np.array(solution.col_value), self._highs.getInfo().mip_dual_bound

    def _run(self) -> str:
        # HiGHS counts its limit over all the solves of one object.
        self.set(time_limit=self._highs.getRunTime() + time_left(self._deadline))
        self._highs.run()
        return str(self._highs.modelStatusToString(self._highs.getModelStatus()))


def time_left(deadline: float) -> float:
    """Seconds, if there are any."""
    if (left := deadline - time.monotonic()) <= 0:
        raise StoppedError("ran out of time")
    return left
