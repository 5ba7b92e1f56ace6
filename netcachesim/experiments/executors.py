"""Where runs are done."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor, as_completed

from netcachesim.experiments.grid import Point
from netcachesim.experiments.runs import Outcome, Recipe, failure

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def execute(
    recipe: Recipe, runs: list[tuple[Point, int]], jobs: int | None, executor: Executor | None
) -> Iterator[tuple[int, Outcome]]:
    """Each run's number and outcome, as it ends."""
    if executor is not None:
        yield from _on(executor, recipe, runs)
        return
    import loky

    workers = min(jobs or loky.cpu_count(), len(runs))
    if workers == 1:
        yield from enumerate(recipe.run(*run) for run in runs)
        return
    # loky starts its workers afresh. A forked one can deadlock in HiGHS.
    pool = loky.ProcessPoolExecutor(workers, env=_ONE_THREAD)
    try:
        yield from _on(pool, recipe, runs)
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()


def _on(executor: Executor, recipe: Recipe, runs: list[tuple[Point, int]]) -> Iterator[tuple[int, Outcome]]:
    numbers = {executor.submit(recipe.run, *run): number for number, run in enumerate(runs)}
    for future in as_completed(numbers):
        number, error = numbers.pop(future), future.exception()
        yield number, future.result() if error is None else failure(*runs[number], error)
