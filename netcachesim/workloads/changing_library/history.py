"""What happens to the library and its users. Nothing that a cache does can change it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats, Ints, read_only
from netcachesim.model.popularity import Zipf
from netcachesim.streams import stream
from netcachesim.workloads.base import Library

NOTHING = -1


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The arguments of `ChangingLibrary` that decide the demand, and how many `contents` the catalog has."""

    contents: int
    popularity: Zipf
    initial: int
    limit: int
    births: int
    every: int
    entry: str
    retire: str
    shift: int
    draws: int


class Slot(NamedTuple):
    """One slot's facts.

    Attributes:
        ranking: The contents of the library, from the top rank down.
        devices: What each user holds as the slot begins.
        wanted: Users × draws: what each asks for, or `NOTHING`.
    """

    ranking: Ints
    devices: Ints
    wanted: Ints


class History:
    """Made as far as it is asked for, and kept, since one cell can be many slots behind another."""

    def __init__(self, rules: Rules, users: int, seed: int) -> None:
        self.rules = rules
        self._asking, self._bearing = stream(seed, "library", "requests"), stream(seed, "library", "births")
        self._users = np.arange(users)
        self._shifts = rules.shift * self._users[:, None]
        self._earlier_draw = np.tri(rules.draws, k=-1, dtype=bool)
        self._born = np.where(np.arange(rules.contents) < rules.initial, 0, -1)
        self._requests = np.zeros(rules.contents, dtype=np.int64)
        self._last_wanted = np.zeros(rules.contents, dtype=np.int64)
        self._devices = np.full(users, NOTHING)
        self._slots: list[Slot] = []
        self._shown: tuple[Ints, Library] | None = None
        self._rank(np.arange(rules.initial))

    def __getitem__(self, slot: int) -> Slot:
        while len(self._slots) <= slot:
            self._advance(len(self._slots))
        return self._slots[slot]

    def library(self, slot: int) -> Library:
        """The library in this slot, with no sign of what a cell that is further on has seen born."""
        ranking = self[slot].ranking
        if self._shown is None or self._shown[0] is not ranking:
            alive = np.zeros(self.rules.contents, dtype=bool)
            alive[ranking] = True
            born = np.where(self._born <= slot, self._born, -1)
            self._shown = ranking, Library(read_only(alive), read_only(born))
        return self._shown[1]

    def chances(self, slot: int) -> Floats:
        """Users × ranks: the chance that any of the user's draws in this slot is the content of that rank."""
        count = len(self[slot].ranking)
        drawn = 1 - (1 - self.rules.popularity.probabilities(count)) ** self.rules.draws
        chances: Floats = drawn[(np.arange(count) - self._shifts) % count]
        return chances

    def _advance(self, slot: int) -> None:
        if slot and slot % self.rules.every == 0 and self.rules.births:
            self._bear(slot)
        uniforms, keys = self._asking.random((2, len(self._users), self.rules.draws))
        ranks = self._cumulative.searchsorted(uniforms, side="right") + self._shifts
        drawn = self._ranking[ranks % len(self._ranking)]
        repeated = ((drawn[:, :, None] == drawn[:, None, :]) & self._earlier_draw).any(axis=2)
        asked = ~repeated & (drawn != self._devices[:, None])
        self._slots.append(Slot(self._ranking, read_only(self._devices), np.where(asked, drawn, NOTHING)))

        np.add.at(self._requests, drawn[asked], 1)
        self._last_wanted[drawn[asked]] = slot
        # A user who asks for nothing has drawn only what it holds, and so keeps that.
        self._devices = drawn[self._users, (keys + asked).argmax(axis=1)]

    def _bear(self, slot: int) -> None:
        """Make room first, or the newborn, whom nobody has asked for, would be the ones to leave."""
        rules, rng = self.rules, self._bearing
        first = rules.initial + (slot // rules.every - 1) * rules.births
        if first + rules.births > rules.contents:
            raise InputError(
                f"the catalog has {rules.contents} contents, and none left to be born in slot {slot}. "
                f"End the run by then, or give a catalog of {rules.initial} and {rules.births} more for "
                f"every {rules.every} slots."
            )
        newborn = np.arange(first, first + rules.births)
        self._born[newborn] = self._last_wanted[newborn] = slot

        ranking = self._ranking
        if (excess := len(ranking) + rules.births - rules.limit) > 0:
            merit = (self._requests if rules.retire == "fewest" else self._last_wanted)[ranking]
            ranking = np.delete(ranking, np.lexsort((rng.random(len(ranking)), merit))[:excess])
        count = len(ranking) + rules.births
        ranks = (rng.permutation(count) if rules.entry == "random" else np.arange(count))[: rules.births]
        merged = np.full(count, NOTHING)
        merged[ranks] = newborn
        merged[merged == NOTHING] = ranking
        self._rank(merged)

        holders = rng.permutation(self._users)[: rules.births]
        self._devices[holders] = rng.permutation(newborn)[: len(holders)]

    def _rank(self, ranking: Ints) -> None:
        self._ranking = read_only(ranking)
        self._cumulative = np.cumsum(self.rules.popularity.probabilities(len(ranking)))
        self._cumulative /= self._cumulative[-1]
