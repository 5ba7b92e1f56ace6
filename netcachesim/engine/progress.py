"""A progress bar for a run that turns out to be long."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

_PATIENCE = 2.0
"""Seconds that a run may take without a word."""
_hushed = ContextVar("hushed", default=False)


@contextmanager
def hushed() -> Iterator[None]:
    """Runs inside show no progress, since something else does."""
    token = _hushed.set(True)
    try:
        yield
    finally:
        _hushed.reset(token)


def is_watched() -> bool:
    """Whether to show progress."""
    return not _hushed.get() and _has_screen()


@contextmanager
def remark_if_slow(text: str) -> Iterator[None]:
    """Say why nothing seems to happen, if what is inside takes a while. A worker says so too."""
    timer = threading.Timer(2 * _PATIENCE, print, [text], {"file": sys.stderr})
    if _has_screen():
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _has_screen() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class Progress(ExitStack):
    """A context in which `show` draws a bar on standard error, once the run has taken a while."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self._label, self._from = label, time.monotonic() + _PATIENCE if is_watched() else float("inf")
        self._bar: Any = None

    def show(self, done: float) -> None:
        """So much of the run, from 0 to 1, is done."""
        if self._bar is None and time.monotonic() >= self._from:
            from rich import console, markup, progress

            bar = progress.Progress(
                console=console.Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._bar = self.enter_context(bar)
            self._task = bar.add_task(markup.escape(self._label), total=1)
        if self._bar is not None:
            self._bar.update(self._task, completed=min(done, 0.99))
