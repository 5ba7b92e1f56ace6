"""The files that this process has read, for an experiment's record and to spare it reading them again."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
_MOST_REMEMBERED = 8

_files: dict[str, None] = {}
_readings: ContextVar[dict[tuple[Any, ...], Any] | None] = ContextVar("readings", default=None)


def note(path: str) -> None:
    """This file has been opened."""
    _files[os.path.expanduser(path)] = None


def files() -> list[str]:
    """Every file opened so far, as the user named it."""
    return list(_files)


@contextmanager
def remembering() -> Iterator[None]:
    """Inside, `once` reads an unchanged file only once, though a `build` function asks for it in each run."""
    token = _readings.set({})
    try:
        yield
    finally:
        _readings.reset(token)


def once(path: Any, how: str, read: Callable[[], T]) -> T:
    """What `read` gives. `how` tells it from other readings of the same file."""
    readings, key = _readings.get(), None
    with suppress(OSError, TypeError, ValueError):  # `read` has the right words for these.
        state = os.stat(os.path.expanduser(path))
        key = os.path.abspath(path), state.st_size, state.st_mtime_ns, how
    if readings is None or key is None:
        return read()
    model: T = readings.pop(key) if key in readings else read()
    readings[key] = model
    if len(readings) > _MOST_REMEMBERED:
        del readings[next(iter(readings))]
    return model
