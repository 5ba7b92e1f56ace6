"""The error for bad input, and the checks that raise it."""

from __future__ import annotations

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the thing, the value and the mend."""


def suggestion(value: object, known: Iterable[object]) -> str:
    """A sentence that offers the known name nearest to `value`, or else lists the known names."""
    names = [str(name) for name in known]
    by_lower_case = {name.lower(): name for name in names}
    near = difflib.get_close_matches(str(value).lower(), by_lower_case, n=1)
    if near:
        return f'Did you mean "{by_lower_case[near[0]]}"?'
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."


def one_of(what: str, value: T, known: Iterable[object]) -> T:
    """Return `value` if it is among `known`."""
    choices = list(known)
    if value not in choices:
        raise InputError(f'{what} "{value}" is unknown. {suggestion(value, choices)}')
    return value


def instance_of(what: str, value: object, kind: type[T], example: str) -> T:
    """Return `value` if it is a `kind`; `example` shows the user one that is."""
    if isinstance(value, kind):
        return value
    if isinstance(value, type) and issubclass(value, kind):
        raise InputError(f"{what} is the class {value.__name__}. Call it: {value.__name__}().")
    shown = repr(value) if isinstance(value, str | numbers.Real | None) else f"a {type(value).__name__}"
    raise InputError(f"{what} is {shown}, not a {kind.__name__}. Give one such as {example}.")


def whole_number(what: str, value: object, least: int = 0) -> int:
    """Return `value` as an int if it is a whole number of at least `least`."""
    if _is_finite(value) and isinstance(value, numbers.Real):
        whole = math.floor(value)
        if whole == value and whole >= least:
            return int(whole)
    raise InputError(f"{what} is {value!r}. Give a whole number of at least {least}.")


def number(what: str, value: object, least: float = 0, most: float = math.inf) -> float:
    """Return `value` as a float if it is a finite number from `least` to `most`."""
    if _is_finite(value) and isinstance(value, numbers.Real) and least <= float(value) <= most:
        return float(value)
    bounds = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
    raise InputError(f"{what} is {value!r}. Give a number {bounds}.")


def _is_finite(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
