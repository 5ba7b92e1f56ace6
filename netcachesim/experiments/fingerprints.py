"""A digest of all that goes into a run: its data, and the code of the user's own classes and functions.

A new comment, or a new value in the grid, changes no run's fingerprint. A pickle would not do: its bytes
depend on which objects happen to be shared, and it names code without saying what the code does.
"""

from __future__ import annotations

import copyreg
import dis
import hashlib
import itertools
import weakref
from collections.abc import Iterator
from functools import cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from netcachesim.experiments.own_code import is_own
from netcachesim.model.column import Column
from netcachesim.model.trace import Trace

_BOOKKEEPING = {
    "__module__",
    "__qualname__",
    "__doc__",
    "__dict__",
    "__weakref__",
    "__slotnames__",
    "_abc_impl",
}
_BOOKKEEPING |= {"__firstlineno__", "__annotations__", "__annotate_func__", "__dataclass_fields__"}
_ADDS = {"append", "add", "extend", "put", "write"}

_of_traces: weakref.WeakKeyDictionary[Trace, bytes] = weakref.WeakKeyDictionary()


def fingerprint(value: object) -> str:
    """The same in any process that builds the same thing."""
    return _Walk().digest(value).hex()


class _Walk:
    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, bytes]] = {}

    def digest(self, value: Any) -> bytes:
        if value is None or isinstance(value, int | float | complex | str | np.generic):
            return hashlib.sha256(ascii(value).encode()).digest()
        if isinstance(value, Trace) and value in _of_traces:
            return _of_traces[value]
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"a cycle"
            self._seen[id(value)] = value, self._combined(value)
            if isinstance(value, Trace):  # It cannot change, and is the one part that takes long.
                _of_traces[value] = self._seen[id(value)][1]
        return self._seen[id(value)][1]

    def _combined(self, value: Any) -> bytes:
        if isinstance(value, bytes | bytearray | memoryview):
            return hashlib.sha256(value).digest()
        return hashlib.sha256(
            b"".join(map(self.digest, [type(value).__name__, *self._parts(value)]))
        ).digest()

    def _parts(self, value: Any) -> Any:
        if type(value) in (list, tuple):
            return value
        if type(value) is dict:
            return value.items()
        if type(value) in (set, frozenset):
            return sorted(map(self.digest, value))
        if isinstance(value, Column):
            return [_Walk().digest(chunk) for chunk in value.chunks()]
        if isinstance(value, np.ndarray):
            data = value.tolist() if value.dtype.hasobject else np.ravel(value).view(np.uint8).data
            return str(value.dtype), value.shape, data
        if isinstance(value, pd.Index | pd.Series | pd.DataFrame):
            return list(getattr(value, "columns", ())), pd.util.hash_pandas_object(value).to_numpy()
        return _code_parts(value) or _state(value)


def _code_parts(value: Any) -> tuple[Any, ...] | None:
    if isinstance(value, ModuleType):
        return (value.__name__,)
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names, value.co_varnames
    if isinstance(value, type | FunctionType) and not is_own(value.__module__):
        return value.__module__, value.__qualname__, getattr(value, "__wrapped__", None)
    if isinstance(value, FunctionType):
        return value.__code__, value.__defaults__, value.__kwdefaults__, _inputs(value)
    if isinstance(value, type):
        return value.__bases__, {name: part for name, part in vars(value).items() if name not in _BOOKKEEPING}
    if isinstance(value, property):
        return value.fget, value.fset
    if isinstance(value, cached_property):
        return (value.func,)
    return (value.__wrapped__,) if callable(value) and hasattr(value, "__wrapped__") else None


def _inputs(function: FunctionType) -> dict[str, Any]:
    """The outer variables that a function reads. One that it assigns or adds to is its output."""
    steps = list(_instructions(function.__code__))
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    outer = {
        **function.__globals__,
        **{name: cell.cell_contents for name, cell in cells if "empty" not in repr(cell)[-8:]},
    }
    read, written = {}, set()
    for step, following in itertools.pairwise(steps):
        if step.opname in ("STORE_GLOBAL", "STORE_DEREF"):
            written.add(step.argval)
        elif step.opname in ("LOAD_GLOBAL", "LOAD_DEREF") and step.argval in outer:
            name, value = step.argval, outer[step.argval]
            attribute = following.argval if following.opname in ("LOAD_ATTR", "LOAD_METHOD") else None
            if isinstance(value, ModuleType) and attribute and is_own(value.__name__):
                name, value = f"{name}.{attribute}", getattr(value, attribute, None)
            elif attribute in _ADDS:
                written.add(name)
            read[name] = value
    return {name: value for name, value in read.items() if name not in written}


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _state(value: Any) -> list[Any]:
    """What pickling would keep. Of something that has no such state, such as an open file, only its type."""
    if isinstance(value, classmethod):
        return [value.__func__]
    try:
        reducer: Any = copyreg.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    except (TypeError, RuntimeError, NotImplementedError):
        return []
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]
