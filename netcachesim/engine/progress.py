"""A progress bar for a run or a sweep that turns out to be long."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

_PATIENCE = 2.0
"""Seconds that the work may take without a word."""
_hushed = ContextVar("hushed", default=False)


@contextmanager
def hushed() -> Iterator[None]:
    """Runs inside show no progress, since something else does."""
    token = _hushed.set(True)
    try:
        yield
    finally:
        _hushed.reset(token)


def _is_watched() -> bool:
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
    """A context in which `show` draws a bar on standard error, once the work has taken a while."""

    def __init__(self, label: str, at_once: bool = False) -> None:
        super().__init__()
        self._label = label
        self._from = time.monotonic() + _PATIENCE * (not at_once) if _is_watched() else float("inf")
        self._draw: Callable[[float], object] | None = None

    def show(self, done: float) -> None:
        """So much of the work, from 0 to 1, is done."""
        if self._draw is None and time.monotonic() >= self._from:
            self._draw = self._plain_line() if "ipykernel" in sys.modules else self._bar()
        if self._draw is not None:
            self._draw(min(done, 0.99))

    def _bar(self) -> Callable[[float], object]:
        from rich import console, markup, progress

        bar = progress.Progress(console=console.Console(stderr=True), transient=True, redirect_stdout=False)
        task = self.enter_context(bar).add_task(markup.escape(self._label), total=1)
        return lambda done: bar.update(task, completed=done)

    def _plain_line(self) -> Callable[[float], object]:
        """In a notebook a bar would need ipywidgets, and warns at every turn without them."""
        from IPython.display import display

        line = display({"text/plain": ""}, raw=True, display_id=True)
        self.callback(line.update, {"text/plain": ""}, raw=True)
        return lambda done: line.update({"text/plain": f"{self._label}: {done:.0%}"}, raw=True)
