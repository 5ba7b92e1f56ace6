"""One station's forecast: how many requests each content will have while it stays."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.solvers.greedy import ranked, take_what_fits

HALF_LIVES = np.array([np.inf, 512, 180, 64, 22, 8, 3, 1])
"""In slots, the longest first, so that it wins a tie."""
_DECAYS = 0.5 ** (1 / HALF_LIVES)[:, None]
_SCORE_DECAY = 0.98
"""A memory is judged on about the last 50 slots."""


class Forecast(ABC):
    """Keeps decayed counts at every half-life, and follows the one that has lately done best.

    What was true for as long as we remember is taken to stay true for as long again. So a content's decayed
    count is also the requests to expect during its stay.
    """

    def __init__(self, contents: int) -> None:
        self.counts = np.zeros((len(HALF_LIVES), contents))
        self.scores = np.zeros(len(HALF_LIVES))

    @abstractmethod
    def observe(self, requests: Ints, held: Bools) -> None:
        """Take in a slot."""

    @abstractmethod
    def requests(self, held: Bools) -> Floats:
        """The requests for each content that a decision is to reckon with."""


class Watching(Forecast):
    """For a station that sees all demand. Each half-life runs a cache of its own, in thought.

    Args:
        sizes: Bytes, for each content.
        capacity: Bytes.
        worth: What a hit on each content saves.
        price: What a fill costs in a decision, in hits on the same content.
        charged: The same in the objective itself.
    """

    def __init__(self, sizes: Floats, capacity: float, worth: Floats, price: float, charged: float) -> None:
        super().__init__(len(sizes))
        self._sizes, self._capacity, self._worth = sizes, capacity, worth
        self._price, self._charged = price, charged
        self._held = np.zeros(self.counts.shape, dtype=bool)

    def observe(self, requests: Ints, held: Bools) -> None:
        self.scores *= _SCORE_DECAY
        for memory, (counts, before) in enumerate(zip(self.counts, self._held, strict=True)):
            able = np.flatnonzero(before | (counts > self._price))
            gains = (counts[able] - self._price * ~before[able]) * self._worth[able]
            chosen = take_what_fits(able[ranked(gains / self._sizes[able])], self._sizes, self._capacity)
            self.scores[memory] += self._worth[chosen] @ (requests[chosen] - self._charged * ~before[chosen])
            before[able], before[chosen] = False, True
        self.counts *= _DECAYS
        self.counts += requests

    def requests(self, held: Bools) -> Floats:
        counts: Floats = self.counts[self.scores.argmax()]
        return counts


class Probing(Forecast):
    """For a station that sees demand only for what it holds, and so must try contents to know them.

    A content's rate has a Gamma posterior, whose prior is fitted to the contents tried so far. The forecast
    is an upper bound of it, and more generous for what is held, so that a trial is long enough to be worth
    its fill. Half-lives are judged by the likelihood of each slot's counts.
    """

    _DARING, _PATIENCE, _DOUBT = 0.25, 1.0, 10.0
    """The bound's exponent; the standard deviations added for what is held; and by how many nats a shorter
    memory must do better."""

    def __init__(self, contents: int) -> None:
        super().__init__(contents)
        self._slots_held, self._slots = np.zeros(self.counts.shape), np.ones(len(HALF_LIVES))
        self._prior = 1.0, 1.0

    def observe(self, requests: Ints, held: Bools) -> None:
        seen, (shape, rate) = np.flatnonzero(held), self._prior
        means = (shape + self.counts[:, seen]) / (rate + self._slots_held[:, seen])
        self.scores = self.scores * _SCORE_DECAY + np.log(means) @ requests[seen] - means.sum(axis=1)
        self.counts *= _DECAYS
        self._slots_held *= _DECAYS
        self.counts[:, seen] += requests[seen]
        self._slots_held[:, seen] += 1
        self._slots = self._slots * _DECAYS[:, 0] + 1
        self._prior = _fitted_prior(self.counts[0], self._slots_held[0])

    def requests(self, held: Bools) -> Floats:
        memory = np.argmax(self.scores >= self.scores.max() - self._DOUBT)
        shape, rate = self._prior[0] + self.counts[memory], self._prior[1] + self._slots_held[memory]
        daring = self._DARING * np.log1p(self._slots[memory] / rate)
        bound: Floats = (
            shape + np.sqrt(shape) * (np.sqrt(2 * daring) + self._PATIENCE * held) + daring
        ) / rate
        return bound * float(self._slots[memory])


def _fitted_prior(counts: Floats, slots_held: Floats) -> tuple[float, float]:
    """The shape and rate of a Gamma law with the tried contents' mean and variance, less Poisson noise.

    One imagined content with an exponential law of mean 1 starts it off. Its tail is never taken to be
    lighter than exponential, since the most popular contents may not have been tried yet.
    """
    tried = np.flatnonzero(slots_held)
    rates = counts[tried] / slots_held[tried]
    mean = (1 + rates.sum()) / (1 + len(tried))
    square = (2 + rates @ (rates - 1 / slots_held[tried])) / (1 + len(tried))
    shape = mean**2 / max(square - mean**2, mean**2)
    return shape, shape / mean
