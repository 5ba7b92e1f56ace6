"""Runs on a Dask cluster."""

from __future__ import annotations

import threading
import uuid
import weakref
from concurrent.futures import Future
from typing import Any

from netcachesim.errors import InputError, missing_extra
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
        self._running: dict[Any, dict[str, Any]] = {}
        """Each run under way, and the parts that it needs."""
        self._closed = threading.Event()

    @property
    def capacity(self) -> int:
        return 2 * max(2, sum(self._client.nthreads().values()))

    def submit(self, task: Task, seed: int, alone: bool) -> Future[Outcome]:
        parcel = self._packer.pack(task)
        parts = {key: self._parts.get(key) or self._stored(data) for key, data in parcel.parts.items()}
        keep_recent(self._parts, parts)
        getters = {key: variable.get for key, variable in parts.items()}
        remote = self._client.submit(
            perform, parcel.task, getters, seed, False, key=f"run-{uuid.uuid4().hex}"
        )
        self._running[remote] = parts
        future: Future[Outcome] = Future()
        remote.add_done_callback(lambda _: self._fetch(remote, future))
        return future

    def close(self, finished: bool) -> None:
        self._closed.set()
        if not finished:
            self._client.cancel(list(self._running))
        self._running.clear()
        self._parts.clear()
        if self._is_ours:
            self._client.close()

    def _stored(self, data: bytes) -> Any:
        """The scheduler holds the part for as long as we hold what this returns.

        Were it a task's result, Dask would drop a worker's copy between two runs, and then send it again.
        """
        from distributed import Variable

        variable = Variable(client=self._client)
        variable.set(data)
        weakref.finalize(variable, Variable(variable.name, self._client).delete)
        return variable

    def _fetch(self, remote: Any, future: Future[Outcome]) -> None:
        if not self._closed.is_set():
            try:
                future.set_result(remote.result())
            except BaseException as error:
                future.set_exception(error)
        self._running.pop(remote, None)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(missing_extra("a cluster", "cluster")) from None
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'the Dask scheduler at "{address}" cannot be reached ({error}). Start one with '
            '"dask scheduler", and give the address that it prints.'
        ) from None
