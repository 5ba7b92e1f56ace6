"""Array types, and the check that turns a user's numbers into an array."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from netcachesim.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

A = TypeVar("A", bound=NDArray[Any])


def read_only(array: A) -> A:
    """Lock the array, so that whoever is shown it cannot change it."""
    array.flags.writeable = False
    return array


def amounts(what: str, values: ArrayLike, dimensions: int = 1) -> Floats:
    """A locked copy of `values`, which must be finite numbers that are not negative."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}.") from None
    if array.ndim != dimensions:
        wanted = "a flat list" if dimensions == 1 else "a table"
        raise InputError(f"{what} has the shape {array.shape}. Give {wanted} of numbers.")
    wrong = ~np.isfinite(array) | (array < 0)
    if wrong.any():
        where = np.argwhere(wrong)[0].tolist()
        raise InputError(f"{what}{where} is {array[wrong][0]:g}. Give finite numbers of at least 0.")
    return read_only(array)
