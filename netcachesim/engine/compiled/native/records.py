"""Records as Python sees them, and the few primitives that the kernel is written in.

A field is an `int`, a `float`, a `bool`, another record, or a `list` of one of those. Such a list is only an
address: it has no length, and no index is checked. The record at address 0 is false, and stands for none.
`lowering` teaches Numba the same primitives.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

T = TypeVar("T")
WORD = 8

INTERPRETED: list[Callable[[int, int, int], int]] = []
"""What `invoke` calls while Numba is switched off. A function's address is then its place here."""

_calloc = ctypes.PYFUNCTYPE(ctypes.c_size_t, ctypes.c_size_t, ctypes.c_size_t)(
    ("PyMem_RawCalloc", ctypes.pythonapi)
)
free = ctypes.PYFUNCTYPE(None, ctypes.c_size_t)(("PyMem_RawFree", ctypes.pythonapi))


@cache
def fields(kind: type) -> dict[str, tuple[int, Any]]:
    """Each field's offset in bytes, and its annotation."""
    return {name: (place * WORD, hint) for place, (name, hint) in enumerate(get_type_hints(kind).items())}


@cache
def element(kind: Any) -> Any:
    """What a list holds; `None` for any other annotation."""
    return get_args(kind)[0] if get_origin(kind) is list else None


def at(kind: type[T], location: int) -> T:
    """The record at this address."""
    return _Pointer(kind, location)  # type: ignore[return-value]


def address(pointer: Any) -> int:
    """Where a record or a list is."""
    return int(pointer._address)


def words_in(kind: type) -> int:
    """The size of a record."""
    return len(fields(kind))


def integers(location: int) -> list[int]:
    """The memory at this address, as whole numbers."""
    return at(list[int], location)


def reals(location: int) -> list[float]:
    """The memory at this address, as floats."""
    return at(list[float], location)


def like(pointer: T, location: int) -> T:
    """A record or list of the same kind at another address."""
    return at(pointer._kind, location)  # type: ignore[attr-defined, no-any-return]


def zeroed(words: int) -> int:
    """The address of new memory, or 0 if there is none."""
    return int(_calloc(words, WORD))


def prefetch(location: int) -> None:
    """Hint that this address, which need not be valid, will soon be read."""


def invoke(function: int, first: int, second: int, third: int) -> int:
    """Call the function at this address."""
    return INTERPRETED[function](first, second, third)


def overlay(record: Any) -> Any:
    """The same record with every field a bare number, which Python reads and writes ten times as fast."""
    return _structure(record._kind).from_address(address(record))


@cache
def _structure(kind: type) -> Any:
    words = [
        (name, ctypes.c_double if hint is float else ctypes.c_int64)
        for name, (_, hint) in fields(kind).items()
    ]
    return type(kind.__name__, (ctypes.Structure,), {"_fields_": words})


def load(kind: Any, location: int) -> Any:
    """Read one word as a value of this kind."""
    if kind is float:
        return ctypes.c_double.from_address(location).value
    word = ctypes.c_int64.from_address(location).value
    return kind(word) if kind is int or kind is bool else _Pointer(kind, word)


def store(kind: Any, location: int, value: Any) -> None:
    """Write a value of this kind to one word."""
    if kind is float:
        ctypes.c_double.from_address(location).value = value
    else:
        ctypes.c_int64.from_address(location).value = value if kind is int or kind is bool else value._address


class _Pointer:
    __slots__ = ("_address", "_kind")
    _address: int
    _kind: Any

    def __init__(self, kind: Any, location: int) -> None:
        object.__setattr__(self, "_kind", kind)
        object.__setattr__(self, "_address", location)

    def __getattr__(self, name: str) -> Any:
        if name not in fields(self._kind):
            return partial(getattr(self._kind, name), self)
        offset, kind = fields(self._kind)[name]
        return load(kind, self._past(offset))

    def __setattr__(self, name: str, value: Any) -> None:
        offset, kind = fields(self._kind)[name]
        store(kind, self._past(offset), value)

    def __getitem__(self, index: int) -> Any:
        return load(element(self._kind), self._past(index * WORD))

    def __setitem__(self, index: int, value: Any) -> None:
        store(element(self._kind), self._past(index * WORD), value)

    def __bool__(self) -> bool:
        return self._address != 0

    def __eq__(self, other: object) -> bool:
        return self._address == address(other)

    def _past(self, offset: int) -> int:
        if not self._address:
            raise ValueError(f"there is no {self._kind} here")
        return self._address + offset
