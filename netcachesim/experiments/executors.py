"""Choosing the workers, and keeping them busy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from netcachesim.errors import InputError
from netcachesim.experiments.cluster import Cluster
from netcachesim.experiments.runs import Outcome, Task, failure
from netcachesim.experiments.workers import Borrowed, Cores, Here, Workers, explained


@contextmanager
def hired(jobs: int | None, executor: Any) -> Iterator[Workers]:
    """The workers for these arguments of `Experiment.run`."""
    workers, finished = _workers(jobs, executor), False
    try:
        yield workers
        finished = True
    finally:
        workers.close(finished)


def execute(
    workers: Workers, runs: Iterable[tuple[Outcome, Task | Exception]], alone: bool
) -> Iterator[Outcome]:
    """Fill in each run's blank outcome, and yield it as it ends. The next task is built while others run."""
    pending: dict[Future[Outcome], Outcome] = {}
    for blank, task in runs:
        full = 0 < workers.capacity <= len(pending)
        done = wait(pending, None if full else 0, FIRST_COMPLETED).done
        future = _submitted(workers, task, blank.seed, alone)
        pending[future] = blank
        yield from (
            _outcome(each, pending.pop(each)) for each in (done | {future} if future.done() else done)
        )
    while pending:
        yield from (_outcome(each, pending.pop(each)) for each in wait(pending, None, FIRST_COMPLETED).done)


def _workers(jobs: int | None, executor: Any) -> Workers:
    if executor is None:
        return Here() if jobs == 1 else Cores(jobs)
    if isinstance(executor, str) or hasattr(executor, "scheduler_info"):
        return Cluster(executor)
    if type(executor).__module__.startswith("distributed.") and hasattr(executor, "_client"):
        return Cluster(executor._client)
    if not isinstance(executor, Executor):
        raise InputError(
            f"executor is a {type(executor).__name__}. Give a Dask client, the address of a Dask scheduler, "
            "or an executor of concurrent.futures."
        )
    return Borrowed(executor, jobs)


def _submitted(workers: Workers, task: Task | Exception, seed: int, alone: bool) -> Future[Outcome]:
    """A task that could not be built, or cannot be sent, fails alone."""
    failed: Future[Outcome] = Future()
    try:
        if isinstance(task, Exception):
            raise task
        return workers.submit(task, seed, alone)
    except Exception as error:
        failed.set_exception(error)
        return failed


def _outcome(future: Future[Outcome], blank: Outcome) -> Outcome:
    error = future.exception()
    outcome = future.result() if error is None else failure(explained(error))
    return replace(outcome, labels=blank.labels, seed=blank.seed, fingerprint=blank.fingerprint)
