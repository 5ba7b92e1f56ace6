"""Where runs are done: in this process, on this machine's cores, or by the user's executor."""

from __future__ import annotations

import multiprocessing
import os
import re
import signal
import threading
from abc import ABC, abstractmethod
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any

from netcachesim.experiments.parcels import Packer, keep_recent, perform
from netcachesim.experiments.runs import Outcome, Task

_THREAD_SETTINGS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")


class Workers(ABC):
    """Takes up to `capacity` tasks at a time."""

    @property
    @abstractmethod
    def capacity(self) -> int:
        """How many tasks to have under way; with 0, each is done by the time it is submitted."""

    @abstractmethod
    def submit(self, task: Task, seed: int, alone: bool) -> Future[Outcome]:
        """Start a run."""

    def close(self, finished: bool) -> None:
        """No more runs will come. Unless all have `finished`, stop those under way."""


class Here(Workers):
    """This process, where a debugger can follow."""

    capacity = 0

    def submit(self, task: Task, seed: int, alone: bool) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_result(task.perform(seed, alone))
        return future


class Cores(Workers):
    """Each worker is a pool of one, so that a death is pinned on its run and disturbs no other."""

    def __init__(self, count: int | None) -> None:
        import loky

        self._count = count or int(loky.cpu_count())
        self._packer = Packer(own_modules=False)
        self._workers: list[_Worker] = []

    @property
    def capacity(self) -> int:
        return self._count

    def submit(self, task: Task, seed: int, alone: bool) -> Future[Outcome]:
        parcel = self._packer.pack(task)
        worker = next((worker for worker in self._workers if worker.last.done()), None)
        if worker is not None:
            self._workers.remove(worker)
        if worker is None or not worker.is_sound():
            worker = _Worker()
        self._workers.append(worker)
        parts = {key: None if key in worker.parts else data for key, data in parcel.parts.items()}
        keep_recent(worker.parts, dict.fromkeys(parts))
        worker.last = worker.pool.submit(perform, parcel.task, parts, seed, alone)
        return worker.last

    def close(self, finished: bool) -> None:
        for worker in self._workers:
            worker.pool.shutdown(wait=False, kill_workers=not finished)
        for worker in self._workers:
            worker.pool.shutdown(kill_workers=not finished)


class _Worker:
    last: Future[Outcome]

    def __init__(self) -> None:
        import loky

        # loky starts its workers afresh. A forked one can deadlock in HiGHS.
        one_thread = {f"{library}_NUM_THREADS": "1" for library in _THREAD_SETTINGS}
        self.pool = loky.ProcessPoolExecutor(1, env=one_thread, initializer=_obey, initargs=(os.getpid(),))
        self.parts: dict[str, None] = {}

    def is_sound(self) -> bool:
        """After a death, or a task that it could not unpack, it is shut down instead."""
        if self.last.exception() is not None:
            self.pool.shutdown(kill_workers=True)
        return self.last.exception() is None


def _obey(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    import psutil

    def watch() -> None:
        try:
            process, pause = psutil.Process(parent), threading.Event()
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                pause.wait(0.5)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class Borrowed(Workers):
    """Any `concurrent.futures` executor. Since its workers are unknown, each task takes all its parts."""

    def __init__(self, executor: Executor, jobs: int | None) -> None:
        self._executor, self._packer = executor, Packer(own_modules=True)
        self._count = 2 * (jobs or getattr(executor, "_max_workers", None) or multiprocessing.cpu_count())
        self._futures: list[Future[Outcome]] = []

    @property
    def capacity(self) -> int:
        return self._count

    def submit(self, task: Task, seed: int, alone: bool) -> Future[Outcome]:
        future = self._executor.submit(perform, *self._packer.pack(task), seed, False)
        self._futures = [future, *(earlier for earlier in self._futures if not earlier.done())]
        return future

    def close(self, finished: bool) -> None:
        for future in self._futures:
            future.cancel()


def explained(error: BaseException) -> BaseException:
    """An executor's long account of a dead worker, in a line."""
    if not isinstance(error, BrokenExecutor) or "terminated" not in str(error):
        return error
    code: Any = re.search(r"exit codes of the workers are \{(.*?)\}", str(error))
    how = f" with {code[1]}" if code else ""
    return ChildProcessError(f"the worker died{how}. It may have run out of memory, crashed, or been killed.")
