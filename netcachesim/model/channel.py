"""A radio channel: path loss, shadowing and fading, and the rates that they give."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError, instance_of, number
from netcachesim.model.arrays import Floats, Ints, read_only
from netcachesim.streams import stream

_BLOCK = 64
"""Fading is drawn for so many slots at a time."""
_DECIBELS = 300
"""No power or gain lies further from 0 dB than this."""


@dataclass(frozen=True, kw_only=True)
class RadioChannel:
    """The downlink of Zhang, Zheng, Lambotharan, Nakhai and Wong (section IV and eq. 4).

    A user's distance and shadowing are drawn once a run, and its Rayleigh fading in each slot.

    Attributes:
        nearest: Metres. Users are spread evenly over the ring from here to `farthest`.
        farthest: Metres.
        power_dbm: What the station spends on each user.
        noise_dbm: At each user.
        antenna_gain_dbi: The station's.
        shadowing_db: The standard deviation of log-normal shadowing, whose mean gain is 1.
        interference: Whether the power that the cell's other users receive counts as noise, as in eq. 4.
    """

    nearest: float = 35
    farthest: float = 500
    power_dbm: float = 23
    noise_dbm: float = -95
    antenna_gain_dbi: float = 10
    shadowing_db: float = 8
    interference: bool = True

    def __post_init__(self) -> None:
        if not number("nearest (metres)", self.nearest):
            raise InputError("nearest is 0, where path loss has no value. Give a distance above 0 metres.")
        number("farthest (metres)", self.farthest, least=self.nearest)
        number("shadowing_db", self.shadowing_db, most=_DECIBELS / 10)
        for name in ("power_dbm", "noise_dbm", "antenna_gain_dbi"):
            number(name, getattr(self, name), -_DECIBELS, _DECIBELS)
        instance_of("interference", self.interference, bool, "True")

    def snr(self, metres: ArrayLike) -> Floats:
        """The mean ratio of signal to noise at these distances. Path loss is 128.1 + 37.6 log10(km) dB."""
        loss = 128.1 + 37.6 * np.log10(np.asarray(metres, dtype=np.float64) / 1000)
        ratio: Floats = 10 ** ((self.power_dbm + self.antenna_gain_dbi - loss - self.noise_dbm) / 10)
        return ratio

    def shadowing(self, users: int, seed: int) -> Floats:
        """A gain for each user."""
        sigma = self.shadowing_db * math.log(10) / 10
        return stream(seed, "channel", "shadowing").lognormal(-(sigma**2) / 2, sigma, users)

    def drop(self, cells: Ints, seed: int) -> Drop:
        """Scatter users, given the number of each one's cell."""
        squares = stream(seed, "channel", "distances").uniform(self.nearest**2, self.farthest**2, len(cells))
        bands = cells if self.interference else np.arange(len(cells))
        return Drop(self.snr(np.sqrt(squares)) * self.shadowing(len(cells), seed), bands, seed)


class Drop:
    """The channels of one run's users. Rates are bits a second a hertz.

    Args:
        snr: Each user's ratio of signal to noise, before fading.
        bands: Users with the same number here interfere with each other.
        seed: Decides the fading.
    """

    def __init__(self, snr: Floats, bands: Ints, seed: int) -> None:
        self.snr, self._bands, self._seed = snr, bands, seed
        self._block = lru_cache(maxsize=8)(self._draw_block)

    def rates(self, slot: int) -> Floats:
        """Each user's rate in this slot. Slots may be asked for in any order."""
        rates: Floats = self._block(slot // _BLOCK)[slot % _BLOCK]
        return rates

    def shannon(self, received: Floats) -> Floats:
        """Eq. 4: each user's rate, given the power that each receives over the noise."""
        others = np.bincount(self._bands, received)[self._bands] - received
        return np.log2(1 + received / (1 + others))

    @cached_property
    def mean_rates(self) -> Floats:
        """Each user's rate, averaged over the fading.

        ln(1 + S / N) is the integral of (exp(-z N) - exp(-z (N + S))) over ln z, and a faded power of mean a
        has E[exp(-z S)] = 1 / (1 + a z). The integrand is smooth, so an even grid gives nine digits.
        """
        step, total = 0.25, np.zeros(len(self.snr))
        for z in np.exp(np.arange(-25 - math.log1p(self.snr.sum()), 4, step)):
            in_band = np.bincount(self._bands, np.log1p(self.snr * z))[self._bands]
            total += self.snr * z * np.exp(-z - in_band)
        return read_only(total * step / math.log(2))

    def _draw_block(self, block: int) -> Floats:
        fading = stream(self._seed, "channel", "fading", block).exponential(size=(_BLOCK, len(self.snr)))
        return read_only(np.array([self.shannon(received) for received in self.snr * fading]))
