"""Which of the caches on a content's way down keep a copy. Each evicts as LRU does."""

from __future__ import annotations

from netcachesim.errors import instance_of, number
from netcachesim.model.messages import View, Way
from netcachesim.policies.eviction.lru import LRU


class CopyDown(LRU):
    """Leave a copy down (Laoutaris et al., 2004): only in the first cache below the source."""

    def keeps(self, way: Way) -> bool:
        return way.place == 0


class CopyAtRandom(LRU):
    """Each cache on the way keeps a copy with this probability. With 1 that is leave a copy everywhere."""

    def __init__(self, probability: float = 0.1) -> None:
        self.probability = number("probability", probability, most=1)

    def start(self, view: View) -> None:
        super().start(view)
        self._rng = view.rng

    def keeps(self, way: Way) -> bool:
        return self._rng.random() < self._chance(way)

    def _chance(self, way: Way) -> float:
        return self.probability


class ProbCache(CopyAtRandom):
    """The x-th of c caches keeps a copy with chance R / (10 × its capacity) × x / c.

    From Psaras, Chai and Pavlou, 2012. R is the capacity from the hop before it to the user. The origin
    adds none.

    Args:
        steep: The later version, which raises x / c to the power c.
    """

    def __init__(self, steep: bool = False) -> None:
        self.steep = instance_of("steep", steep, bool, "True")

    def _chance(self, way: Way) -> float:
        before = way.capacities[way.place - 1] if way.place else way.source_capacity
        room, count = before + sum(way.capacities[way.place :]), len(way.capacities)
        return (
            room
            / (10 * way.capacities[way.place])
            * ((way.place + 1) / count) ** (count if self.steep else 1)
        )


class MostCentral(LRU):
    """Only the cache of highest betweenness keeps a copy (Chai et al., 2012). A tie goes toward the user."""

    def keeps(self, way: Way) -> bool:
        return way.place == max(enumerate(way.betweenness()), key=lambda pair: pair[::-1])[0]
