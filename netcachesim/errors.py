"""The error for bad input, and the checks that raise it."""

from __future__ import annotations

import difflib
import math
import numbers
import re
from collections.abc import Iterable
from typing import TypeGuard, TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the thing, the value and the mend."""


class OverloadWarning(UserWarning):
    """A link was given more than it can carry, so latency grows with the length of the run."""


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


def misspelt_keyword(error: BaseException) -> str | None:
    """If Python raised this error for an unknown or missing argument, a message that says how to mend it."""
    if isinstance(error, TypeError) and re.search("unexpected keyword|missing \\d+ required", str(error)):
        return f"{str(error).replace('.__init__', '')}. Check the spelling; help() lists the parameters."
    return None


def missing_extra(what: str, extra: str) -> str:
    """The message for a feature whose extra is not installed. Its command works in any folder."""
    packages = {"cluster": "dask distributed", "rl": "gymnasium", "zoo": "topohub"}[extra]
    return f'{what} needs the extra "{extra}". Install it with: pip install {packages}'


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
    if isinstance(value, type):
        shown = f"the class {value.__name__}"
    raise InputError(f"{what} is {shown}, not a {kind.__name__}. Give one such as {example}.")


def whole_number(what: str, value: object, least: int = 0) -> int:
    """Return `value` as an int if it is a whole number of at least `least`."""
    if _is_finite(value) and value == int(value) >= least:
        return int(value)
    raise InputError(f"{what} is {value!r}. Give a whole number of at least {least}.")


def number(what: str, value: object, least: float = 0, most: float = math.inf) -> float:
    """Return `value` as a float if it is a finite number from `least` to `most`."""
    if _is_finite(value) and least <= value <= most:
        return float(value)
    bounds = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
    raise InputError(f"{what} is {value!r}. Give a number {bounds}.")


def _is_finite(value: object) -> TypeGuard[float]:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
