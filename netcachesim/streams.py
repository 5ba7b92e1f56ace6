"""Named random streams: each source of chance draws from its own, so none can disturb another."""

from __future__ import annotations

import hashlib
import json

import numpy as np
from numpy.typing import NDArray


def stream(seed: int, *name: str | int) -> np.random.Generator:
    """The generator called `name` in the run with this seed. It is the same in every process."""
    digest = hashlib.sha256(json.dumps([seed, *name]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))


class CountedDraws:
    """Uniform draws of which owner u's k-th is fixed by the seed, whenever and in whatever order it is taken.

    Each owner has a SplitMix64 sequence (Steele, Lea and Flood, 2014) with a random starting point.
    """

    def __init__(self, rng: np.random.Generator, owners: int) -> None:
        self._states = rng.integers(2**64, size=owners, dtype=np.uint64)

    def next(self, owners: NDArray[np.int64]) -> NDArray[np.float64]:
        """One draw in [0, 1) for each of these distinct owners."""
        bits = self._states[owners] + np.uint64(0x9E3779B97F4A7C15)
        self._states[owners] = bits
        bits = (bits ^ (bits >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> 27)) * np.uint64(0x94D049BB133111EB)
        return ((bits ^ (bits >> 31)) >> 11).astype(np.float64) * 2.0**-53
