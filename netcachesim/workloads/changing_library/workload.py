"""The workload, and one run of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from netcachesim.errors import InputError, instance_of, number, one_of, whole_number
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.catalog import Catalog
from netcachesim.model.channel import RadioChannel
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network
from netcachesim.model.popularity import Zipf
from netcachesim.units import Quantity, parse_size, parse_time, positive
from netcachesim.workloads.base import Demand, Library, Workload
from netcachesim.workloads.changing_library.history import NOTHING, History, Rules
from netcachesim.workloads.changing_library.incentives import Incentives
from netcachesim.workloads.tastes import Tastes


class ChangingLibrary(Workload):
    """The library and users of Zhang, Zheng, Lambotharan, Nakhai and Wong. The numbers default to theirs.

    In each slot every user makes its draws, asks for each distinct content that it does not hold, and then
    keeps one of them. Users never wait for the network, so demand is the same under every policy.

    Results gain a column `utility` (eq. 5): over a slot's requests, size × the user's rate × the gain.

    Args:
        catalog: Every content that will ever be. The first `initial` make the library, from the top rank
            down, and the rest are born in order. It must outlast the run.
        popularity: The law over the library's ranks.
        initial: How many contents the library starts with (F).
        limit: The most that it holds (F max).
        births: How many contents are born at a time. Each is given to a different user, while users last.
        every: Slots between births.
        entry: A newborn's rank: "top" or "random".
        retire: What leaves a full library: the content with the "fewest" requests in its life, or the
            "stalest", which has gone longest without one.
        shift: User u's favourite is u × `shift` ranks below the top, counting round.
        draws: How many draws a user makes in a slot.
        channel: Gives each user's rate in the utility, and slows no link. With none, every rate is 1.
        cache_gain: The gain when a cache in reach holds the content (π cache).
        server_gain: The gain when none does (π server).
        upload_cost: Comes off `cache_gain` when another user uploaded that copy (κ).
        unit: The size that counts 1 in the utility.
        slot_length: Unless the scenario or the policy gives another.
    """

    is_steady = False

    def __init__(
        self,
        catalog: Catalog,
        popularity: Zipf = Zipf(2),  # noqa: B008 (it is frozen)
        *,
        initial: int = 100,
        limit: int = 150,
        births: int = 3,
        every: int = 3,
        entry: str = "top",
        retire: str = "fewest",
        shift: int = 2,
        draws: int = 3,
        channel: RadioChannel | None = None,
        cache_gain: float = 1,
        server_gain: float = 0.3,
        upload_cost: float = 0.2,
        unit: Quantity = 1,
        slot_length: Quantity = 1,
    ) -> None:
        self.catalog = instance_of("catalog", catalog, Catalog, 'Catalog.equal(1100, "1 MB")')
        initial, births = whole_number("initial", initial, 1), whole_number("births", births)
        if initial > len(catalog):
            raise InputError(
                f"initial is {initial}, but the catalog has {len(catalog)} contents. Give a smaller initial, "
                "or a catalog with room for the births too."
            )
        self._rules = Rules(
            contents=len(catalog),
            popularity=instance_of("popularity", popularity, Zipf, "Zipf(2)"),
            initial=initial,
            limit=whole_number("limit", limit, max(initial, births)),
            births=births,
            every=whole_number("every", every, 1),
            entry=one_of("entry", entry, ("top", "random")),
            retire=one_of("retire", retire, ("fewest", "stalest")),
            shift=whole_number("shift", shift),
            draws=whole_number("draws", draws, 1),
        )
        if channel is not None:
            instance_of("channel", channel, RadioChannel, "RadioChannel()")
        self.channel = channel
        self.cache_gain = number("cache_gain", cache_gain)
        self.server_gain = number("server_gain", server_gain)
        self.upload_cost = number("upload_cost", upload_cost)
        self.unit = positive(parse_size, unit, "unit")
        self.slot_length = positive(parse_time, slot_length, "slot_length")

    def fit(self, network: Network) -> None:
        Tastes(self._rules.popularity, self._rules.initial).check(network)

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Community(self, History(self._rules, layout.user_count, seed), layout, seed)


class _Community(Demand):
    def __init__(self, workload: ChangingLibrary, history: History, layout: Layout, seed: int) -> None:
        self.workload, self.history, self.layout = workload, history, layout
        self.drop = workload.channel.drop(layout.home_of, seed) if workload.channel else None
        self.incentives = Incentives(layout)

    def ask(self, users: Ints, now: float, slot: int) -> tuple[Ints, Ints]:
        self.incentives.request_phase(users, now, slot)
        wanted = self.history[slot].wanted[users]
        asked = wanted != NOTHING
        return users[asked.nonzero()[0]], wanted[asked]

    def library(self, slot: int) -> Library:
        return self.history.library(slot)

    def devices(self, slot: int) -> Ints:
        return self.history[slot].devices

    def rates(self, slot: int) -> Floats | None:
        return self.drop.rates(slot) if self.drop else None

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        """No birth is foreseen, nor what users will hold: later slots have this one's popularity."""
        now, chances = self.history[slot], self.history.chances(slot)
        if not ahead:
            chances *= now.ranking != now.devices[:, None]
        by_rank = np.zeros((len(self.layout.groups), len(now.ranking)))
        np.add.at(by_rank, self.layout.group_of, chances)
        return self._by_content(by_rank, slot)

    def rated_popularity(self, stations: Sequence[str], slot: int) -> Floats:
        """Stations × contents: the chances of a draw by the users in reach, each times its mean rate."""
        columns = [self.layout.number[name] for name in stations]
        in_reach = self.layout.reach[:, columns][self.layout.group_of].T
        weights = in_reach * (self.drop.mean_rates if self.drop else 1.0)
        return self._by_content(weights @ self.history.chances(slot), slot)

    def decided(
        self, station: int, slot: int, placement: Floats | None, uploads: Mapping[int, int], counted: bool
    ) -> None:
        if placement is not None:
            self.incentives.broadcast(station, placement, uploads)

    def scores(self, slots: Ints, users: Ints, contents: Ints, held: Floats) -> Mapping[str, Floats]:
        w = self.workload
        from_cache = w.cache_gain - w.upload_cost * self.incentives.owed(slots, users, contents)
        utility = w.catalog.sizes[contents] / w.unit * (held * from_cache + (1 - held) * w.server_gain)
        if self.drop and len(slots):
            distinct, places = np.unique(slots, return_inverse=True)
            utility *= np.array([self.drop.rates(slot) for slot in distinct.tolist()])[places, users]
        return {"utility": utility}

    def _by_content(self, by_rank: Floats, slot: int) -> Floats:
        spread = np.zeros((len(by_rank), len(self.workload.catalog)))
        spread[:, self.history[slot].ranking] = by_rank
        return spread
