"""Compiles the kernel and the eviction rules, or loads them from Numba's cache on disk."""

from __future__ import annotations

import ctypes
import hashlib
import importlib
import inspect
import pkgutil
from collections.abc import Callable
from functools import cache
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numba

from netcachesim.engine import steps
from netcachesim.engine.compiled import kernel, native
from netcachesim.engine.compiled.kernel import memory, reactive, requests, table, untimed
from netcachesim.engine.compiled.kernel.actions import HOOK_HIT, HOOK_OFFER
from netcachesim.engine.compiled.kernel.dispatch import dispatch
from netcachesim.engine.compiled.kernel.state import Node
from netcachesim.engine.compiled.native import lowering
from netcachesim.engine.compiled.native.records import INTERPRETED, at
from netcachesim.policies import eviction
from netcachesim.policies.eviction.book import BookRule, Entry

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_HOT = (
    reactive.offer,
    reactive._drop,
    reactive._hold,
    reactive._tidy,
    reactive._forget,
    untimed._account,
    requests.count,
    memory.new,
    table.get,
    table.put,
    table.remove,
)
"""What a request on ideal links calls, which LLVM would not inline by itself."""
_SIGNATURE = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4)


class Entrance(NamedTuple):
    """A function of three integers: its address, for compiled code, and a way to call it from Python."""

    address: int
    call: Callable[[int, int, int], int]
    owner: object


@cache
def kernel_entrance() -> Entrance:
    """The way into the kernel."""
    return _compiled(dispatch, "kernel")


@cache
def rule_entrance(rule: type[BookRule]) -> Entrance:
    """The way to an eviction rule's functions. The kernel calls it by address, so it knows no rule."""
    on_hit, on_admit, on_evict, on_insert = rule.on_hit, rule.on_admit, rule.on_evict, rule.on_insert

    def hooks(location: int, hook: int, subject: int) -> int:
        station = at(Node, location)
        if hook == HOOK_HIT:
            on_hit(station.book, at(Entry, subject))
        elif hook == HOOK_OFFER:
            reactive.offer(station.world, station, subject, on_admit, on_evict, on_insert)
        else:
            untimed.serve(station.world, station, on_hit, on_admit, on_evict, on_insert)
        return 1

    return _compiled(hooks, rule.__name__)


def _compiled(function: Any, name: str) -> Entrance:
    if numba.config.DISABLE_JIT:
        INTERPRETED.append(function)
        return Entrance(len(INTERPRETED) - 1, function, None)
    # Numba notices changes only in the function's own file. A new name for new sources is a new cache file.
    function = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    function.__qualname__ = f"{name}_{_register_sources()}"
    try:
        compiled = numba.cfunc("int64(int64, int64, int64)", cache=True, error_model="numpy")(function)
    except (RuntimeError, OSError):  # Neither the package's folder nor the user's cache folder is writable.
        compiled = numba.cfunc("int64(int64, int64, int64)", error_model="numpy")(function)
    return Entrance(compiled.address, _SIGNATURE(compiled.address), compiled)


@cache
def _register_sources() -> str:
    """Let compiled code call each function of the kernel and the rules. Returns a digest of their sources."""
    modules = [steps, *_modules(kernel), *_modules(eviction)]
    for module in modules:
        for value in vars(module).values():
            if getattr(value, "__module__", None) == module.__name__:
                _register(value)
    shared = ("netcachesim.engine.clock", "netcachesim.results.records", "netcachesim.results.histogram")
    modules += [*_modules(native), *map(importlib.import_module, (*shared, __name__))]
    return hashlib.sha256("".join(map(inspect.getsource, modules)).encode()).hexdigest()[:12]


def _register(value: Any) -> None:
    if isinstance(value, FunctionType):
        numba.extending.register_jitable(**_OPTIONS, forceinline=value in _HOT)(value)
    elif isinstance(value, type) and issubclass(value, BookRule):
        for member in vars(value).values():
            if isinstance(member, staticmethod) and not member.__isabstractmethod__:
                _register(member.__func__)
    elif isinstance(value, type) and inspect.get_annotations(value):
        lowering.teach(value, _OPTIONS)


def _modules(package: ModuleType) -> list[ModuleType]:
    names = sorted(module.name for module in pkgutil.iter_modules(package.__path__))
    return [importlib.import_module(f"{package.__name__}.{name}") for name in names]
