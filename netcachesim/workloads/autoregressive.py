"""Demand that drifts from stage to stage, and rises and falls with the hour."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np

from netcachesim.errors import InputError, instance_of, number, whole_number
from netcachesim.model.arrays import Floats, Ints, amounts
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network
from netcachesim.model.popularity import Taste, Zipf, probabilities
from netcachesim.streams import stream
from netcachesim.units import Quantity, parse_time, positive
from netcachesim.workloads.base import BATCH, Batch, Demand, Workload

_ZIPF = Zipf(0.8)
_DAY = tuple(4 * (1 - 0.8 * math.cos(2 * math.pi * (hour - 3) / 24)) for hour in range(24))


class Autoregressive(Workload):
    """Eq. 4 of Yang and Thomos (arXiv 1907.13516), with the daily rhythm outside the recursion.

    In stage t every cell asks for each content μ(t) z(t) times on average, at random moments, however many
    users it has. A content's level is z(t) = max(0, Σ β z(t − τ) + noise), the same in all cells. The paper
    gives the weights alone; docs/rolling-horizon.md says where the other defaults come from.

    Args:
        catalog: The contents, with those yet to be born at its end. Nobody asks for one until it is.
        popularity: The levels of the first contents in stage 0, which are scaled to a mean of 1.
        initial: How many contents there are in stage 0; by default all.
        births: How many more each later stage brings, while the catalog lasts.
        weights: β, the latest stage first. They add up to 1.
        noise: The standard deviation of the normal noise.
        daily: μ: one figure, or one for each stage of a day. By default 24, from 0.8 at 3 h to 7.2 at 15 h.
        newborn: A new content's level is drawn evenly from 0 to this, and stands for its past as well.
        stage: The length of a stage, which is also the workload's slot length.
    """

    is_steady = False
    slot_length: float

    def __init__(
        self,
        catalog: Catalog,
        popularity: Taste = _ZIPF,
        *,
        initial: int | None = None,
        births: int = 0,
        weights: Sequence[float] = (0.6, 0.3, 0.1),
        noise: float = 0.15,
        daily: float | Sequence[float] = _DAY,
        newborn: float = 1.6,
        stage: Quantity = "1 h",
    ) -> None:
        self.catalog = instance_of("catalog", catalog, Catalog, 'Catalog.equal(100, "10 MB")')
        self.initial = len(catalog) if initial is None else whole_number("initial", initial, 1)
        self.births = whole_number("births", births)
        if self.initial > len(catalog) or (self.births and self.initial == len(catalog)):
            raise InputError(
                f"initial is {self.initial} and births is {births}, but the catalog has {len(catalog)} "
                "contents. Give a larger catalog, or a smaller initial."
            )
        self.first_levels = probabilities(popularity, self.initial) * self.initial
        self.weights = amounts("weights", weights)
        if not math.isclose(self.weights.sum(), 1):
            raise InputError(f"weights add up to {self.weights.sum():g}. Give some that add up to 1.")
        self.daily = amounts("daily", np.atleast_1d(daily))
        if not self.daily.any():
            raise InputError(f"daily is {daily!r}, so nobody would ask. Give some stage a rate above zero.")
        self.noise, self.newborn = number("noise", noise), number("newborn", newborn)
        self.slot_length = positive(parse_time, stage, "stage")

    def fit(self, network: Network) -> None:
        if not network.users:
            raise InputError(
                "the network has no users, so nobody would ask. Call add_users(count, stations)."
            )

    def start(self, layout: Layout, seed: int) -> Demand:
        return Drift(self, layout, seed)

    def born_by(self, stage: int) -> int:
        """How many contents there are in this stage."""
        return min(len(self.catalog), self.initial + stage * self.births)

    def history(self, seed: int) -> Iterator[Floats]:
        """For each stage in turn, lags × contents: its levels, and then those of the stages before it."""
        rng = stream(seed, "autoregressive", "levels")
        lags = np.zeros((len(self.weights), len(self.catalog)))
        lags[:, : self.initial] = self.first_levels
        for stage in count():
            yield lags
            old, new = self.born_by(stage), self.born_by(stage + 1)
            lags = self.next_lags(lags, old, lambda trend: self.sampled(trend, rng))
            lags[:, old:new] = rng.uniform(0, self.newborn, new - old)

    def next_lags(self, lags: Floats, born: int, level: Callable[[Floats], Floats]) -> Floats:
        """One step of the recursion. `level` turns the weighted sum into the next level."""
        levels = np.zeros(lags.shape[1])
        levels[:born] = level(self.weights @ lags[:, :born])
        return np.vstack([levels, lags[:-1]])

    def sampled(self, trend: Floats, rng: np.random.Generator) -> Floats:
        """A draw of max(0, trend + noise)."""
        return np.maximum(0, trend + rng.normal(0, self.noise, len(trend)))

    def mean(self, trend: Floats) -> Floats:
        """The mean of max(0, trend + noise)."""
        from scipy.special import ndtr

        if not self.noise:
            return trend
        z = trend / self.noise
        mean: Floats = trend * ndtr(z) + self.noise * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        return mean


class Drift(Demand):
    """One run of an `Autoregressive` workload. A forecast knows nothing of contents yet to be born."""

    def __init__(self, model: Autoregressive, layout: Layout, seed: int) -> None:
        self.model, self.layout, self.seed = model, layout, seed
        self._user_shares = 1 / np.bincount(layout.home_of)[layout.home_of]
        self._stage, self._history = -1, model.history(seed)
        self._latest_slot = 0, 0.0

    def batches(self) -> Iterator[Batch]:
        model, rng = self.model, stream(self.seed, "autoregressive", "requests")
        cells = self._user_shares.sum()
        for stage, lags in enumerate(model.history(self.seed)):
            rates = model.daily[stage % len(model.daily)] * lags[0]
            pieces = math.ceil(cells * rates.sum() / BATCH)
            for piece in range(pieces):
                if asked := rng.poisson(cells * rates.sum() / pieces):
                    yield Batch(
                        (stage + (piece + np.sort(rng.random(asked))) / pieces) * model.slot_length,
                        rng.choice(len(self._user_shares), asked, p=self._user_shares / cells),
                        rng.choice(len(rates), asked, p=rates / rates.sum()),
                    )

    def ask(self, users: Ints, now: float, slot: int) -> tuple[Ints, Ints]:
        # Delays and blocking fills make slots fall behind the stages, so the number is not the time.
        self._latest_slot = slot, now
        return super().ask(users, now, slot)

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        shares = np.bincount(self.layout.group_of, self._user_shares)
        return np.outer(shares, self._foreseen(seconds, slot, ahead, 1, self.model.mean))

    def sampled_requests(self, seconds: float, slot: int, horizon: int, rng: np.random.Generator) -> Floats:
        """One cell's rates over this slot and `horizon` more, with the noise drawn as eq. 4 is printed."""
        return self._foreseen(seconds, slot, 0, horizon + 1, lambda trend: self.model.sampled(trend, rng))

    def _foreseen(
        self, seconds: float, slot: int, ahead: int, slots: int, level: Callable[[Floats], Floats]
    ) -> Floats:
        """One cell's requests over so many slots from `slot + ahead`, as foreseen when `slot` begins."""
        model, (latest, began) = self.model, self._latest_slot
        now, length = (began + (slot - latest) * seconds) / model.slot_length, seconds / model.slot_length
        start, end = now + ahead * length, now + (ahead + slots) * length
        known = int(now + 1e-9)
        lags, requests = self._lags(known), np.zeros(len(model.catalog))
        for stage in range(known, math.ceil(end - 1e-9)):
            if stage > known:
                lags = model.next_lags(lags, model.born_by(known), level)
            overlap = max(0, min(end, stage + 1) - max(start, stage))
            requests += overlap * model.daily[stage % len(model.daily)] * lags[0]
        return requests

    def _lags(self, stage: int) -> Floats:
        if stage < self._stage:
            self._stage, self._history = -1, self.model.history(self.seed)
        while self._stage < stage:
            self._stage, self._latest_lags = self._stage + 1, next(self._history)
        return self._latest_lags
