"""Runs on a Dask cluster."""

from __future__ import annotations

import threading
import uuid
import warnings
from concurrent.futures import Future
from typing import Any

from netcachesim.errors import InputError
from netcachesim.experiments.parcels import Packer, keep_recent, perform
from netcachesim.experiments.runs import Outcome, Task
from netcachesim.experiments.workers import Workers


class Cluster(Workers):
    """Dask gives the run of a worker that dies to another. A worker fetches a large part once, and keeps it.

    Args:
        client: A Dask client, or the address of a scheduler.
    """

    def __init__(self, client: Any) -> None:
        self._is_ours = isinstance(client, str)
        self._client = _connect(client) if self._is_ours else client
        self._packer = Packer(own_modules=True)
        self._parts: dict[str, Any] = {}
        self._running: set[Any] = set()
        self._closed = threading.Event()

    @property
    def capacity(self) -> int:
        return 2 * max(2, sum(self._client.nthreads().values()))

    def submit(self, task: Task, seed: int, alone: bool) -> Future[Outcome]:
        parcel = self._packer.pack(task)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # As a task, and not scattered, since the scheduler can then replace what a dead worker held.
            parts = {
                key: self._parts.get(key) or self._client.submit(bytes, data, key=f"part-{key}")
                for key, data in parcel.parts.items()
            }
        keep_recent(self._parts, parts)
        remote = self._client.submit(perform, parcel.task, parts, seed, False, key=f"run-{uuid.uuid4().hex}")
        self._running.add(remote)
        future: Future[Outcome] = Future()
        remote.add_done_callback(lambda _: self._fetch(remote, future))
        return future

    def close(self, finished: bool) -> None:
        self._closed.set()
        if self._is_ours:
            self._client.close()
        elif not finished:
            self._client.cancel(list(self._running))

    def _fetch(self, remote: Any, future: Future[Outcome]) -> None:
        if not self._closed.is_set():
            try:
                future.set_result(remote.result())
            except BaseException as error:
                future.set_exception(error)
        self._running.discard(remote)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a cluster needs Dask. In a clone of netcachesim: pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'the Dask scheduler at "{address}" cannot be reached ({error}). Start one with '
            '"dask scheduler", and give the address that it prints.'
        ) from None
