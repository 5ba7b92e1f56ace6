"""A task as bytes, for a worker that has neither the user's script nor the user's files."""

from __future__ import annotations

import contextlib
import hashlib
import io
import pickle
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

import cloudpickle
import numpy as np
import pandas as pd

from netcachesim.experiments.own_code import is_own
from netcachesim.experiments.runs import Outcome, Task
from netcachesim.model.column import Column

K = TypeVar("K")
V = TypeVar("V")
_LARGE, _SPARE_PARTS = 2**18, 16

_unpacked: dict[str, Any] = {}
_unpacking = threading.Lock()


class Parcel(NamedTuple):
    """A pickled task, and apart from it the large `parts` that other tasks may share, by their digests."""

    task: bytes
    parts: dict[str, bytes]


class Packer:
    """Packs tasks. With `own_modules`, the code of modules beside the user's script goes along."""

    def __init__(self, own_modules: bool) -> None:
        self._own_modules = own_modules
        self._packed: dict[int, tuple[Any, str, bytes]] = {}

    def pack(self, task: Task) -> Parcel:
        """A trace is pickled once, however many tasks have it."""
        used: dict[int, tuple[Any, str, bytes]] = {}

        def set_apart(part: Any) -> str | None:
            if not _is_large(part):
                return None
            if id(part) not in used:
                writable = isinstance(part, np.ndarray) and part.flags.writeable
                used[id(part)] = (not writable and self._packed.get(id(part))) or _packed(part)
            return used[id(part)][1]

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            persistent_id = staticmethod(set_apart)

        with _by_value(self._own_modules):
            Pickler(file := io.BytesIO()).dump(task)
        keep_recent(self._packed, used)
        return Parcel(file.getvalue(), {key: data for _, key, data in used.values()})


def perform(
    task: bytes, parts: Mapping[str, bytes | Callable[[], bytes] | None], seed: int, alone: bool
) -> Outcome:
    """What a worker calls. A part is its bytes, a way to get them, or `None` if the worker has it already."""
    with _unpacking:
        used = {
            key: _unpacked[key]
            if key in _unpacked
            else pickle.loads(data() if callable(data) else data or b"")
            for key, data in parts.items()
        }
        keep_recent(_unpacked, used)

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, key: str) -> Any:
            part = used[key]
            return part.copy() if isinstance(part, np.ndarray) and part.flags.writeable else part

    unpacked: Task = Unpickler(io.BytesIO(task)).load()
    return unpacked.perform(seed, alone)


def keep_recent(kept: dict[K, V], used: Mapping[K, V]) -> None:
    """Keep what a task has used, and a few parts from before. Sender and worker both do, and so agree."""
    for key, value in used.items():
        kept.pop(key, None)
        kept[key] = value
    for key in list(kept)[: -len(used) - _SPARE_PARTS]:
        del kept[key]


def _is_large(part: Any) -> bool:
    return isinstance(part, Column) or (isinstance(part, np.ndarray | pd.Index) and part.nbytes >= _LARGE)


def _packed(part: Any) -> tuple[Any, str, bytes]:
    data = cloudpickle.dumps(part, protocol=5)
    return part, hashlib.sha256(data).hexdigest(), data


@contextlib.contextmanager
def _by_value(wanted: bool) -> Iterator[None]:
    already = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
    with contextlib.ExitStack() as undo:
        for name, module in list(sys.modules.items()) if wanted else ():
            if name not in already and getattr(module, "__name__", None) == name and is_own(name):
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        yield
