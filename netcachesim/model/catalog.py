"""The contents that users can ask for."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from netcachesim.errors import InputError, whole_number
from netcachesim.model.arrays import amounts
from netcachesim.streams import stream
from netcachesim.units import Quantity, parse_size, positive

_SMALLEST, _LARGEST = 1e-6, 1e24
"""A cache allows 1e-9 for rounding, which must not make room for a content; and sums must stay finite."""


class Catalog:
    """Contents, numbered from 0, with their sizes in bytes."""

    def __init__(self, sizes: Iterable[Quantity]) -> None:
        if isinstance(sizes, str) or not isinstance(sizes, Iterable):
            raise InputError(f"sizes is {sizes!r}. Give a list of sizes, or use Catalog.equal(count, size).")
        if isinstance(sizes, np.ndarray) and sizes.dtype.kind in "iuf":
            self.sizes = amounts("sizes", sizes)
        else:
            self.sizes = amounts("sizes", [parse_size(size, f"sizes[{i}]") for i, size in enumerate(sizes)])
        if not len(self.sizes):
            raise InputError("sizes is empty. Give the catalog at least one content.")
        if not self.sizes.all():
            raise InputError(f"sizes[{self.sizes.argmin()}] is 0. Give every content a size above zero.")
        for content in (self.sizes.argmin(), self.sizes.argmax()):
            if not _SMALLEST <= (size := self.sizes[content]) <= _LARGEST:
                raise InputError(
                    f"sizes[{content}] is {size:g}. Give sizes from {_SMALLEST:g} to {_LARGEST:g}, "
                    "in another unit if need be."
                )

    @classmethod
    def equal(cls, count: int, size: Quantity) -> Catalog:
        """`count` contents of one size."""
        return cls(np.full(whole_number("count", count, 1), positive(parse_size, size, "size")))

    @classmethod
    def uniform(cls, count: int, low: Quantity, high: Quantity, seed: int = 0) -> Catalog:
        """`count` contents whose sizes are whole bytes, drawn evenly from `low` to `high`."""
        least = int(np.ceil(positive(parse_size, low, "low")))
        most = int(parse_size(high, "high"))
        if most < least:
            raise InputError(f"no whole size lies from low={low!r} to high={high!r}. Give a larger high.")
        rng = stream(whole_number("seed", seed), "catalog")
        return cls(rng.integers(least, most, size=whole_number("count", count, 1), endpoint=True))

    @property
    def total_bytes(self) -> float:
        """The size of all contents together."""
        return float(self.sizes.sum())

    def __len__(self) -> int:
        return len(self.sizes)

    def __repr__(self) -> str:
        return f"Catalog({len(self)} contents, {self.total_bytes:g} bytes)"
