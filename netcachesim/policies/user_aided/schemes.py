"""The scheme of Zhang, Zheng, Lambotharan, Nakhai and Wong, and the rivals that their paper compares."""

from __future__ import annotations

from netcachesim.policies.base import Schemes, SlotRule
from netcachesim.policies.user_aided.flexible import FlexibleCache
from netcachesim.policies.user_aided.learners import (
    CombinatorialUCB,
    DiscountedUCB,
    KnownPopularity,
    Random,
    WindowedUCB,
)
from netcachesim.policies.user_aided.two_phase import TwoPhase
from netcachesim.solvers.problem import Solver
from netcachesim.units import Quantity


class UserAided(TwoPhase):
    """Discounted UCB fills the cache from the server, and between times users upload new contents to it.

    Args:
        flexible: The share of the cache that uploads may replace (ξ). With 0 there is no phase II.
        explore: The chance that a new content is taken whatever the demand for it (ε).
        discount: What a slot counts for against the next (β).
        main_every: Slots between fills from the server (τ main).
        flexible_every: Slots between uploads (τ flex).
        new_for: The greatest age, in slots, at which a content may be uploaded.
        floor: The least that a content's discounted times cached count for. As printed it is 0.
        unit: The size that counts 1 in a reward. By default, the smallest in the library at the start.
        solver: Packs the cache in phase I. By default `Greedy(per_byte=False)`.
        slot_rule: With none, slots have the scenario's length.
    """

    def __init__(
        self,
        *,
        flexible: float = 0.2,
        explore: float = 0.8,
        discount: float = 0.9,
        main_every: int = 9,
        flexible_every: int = 3,
        new_for: int = 9,
        floor: float = 1,
        unit: Quantity | None = None,
        solver: Solver | None = None,
        slot_rule: SlotRule | None = None,
    ) -> None:
        cache = FlexibleCache(flexible, explore, flexible_every, new_for)
        learner = DiscountedUCB(discount, floor, unit)
        super().__init__("UserAided", learner, cache if cache.share else None, main_every, solver, slot_rule)


SCHEMES: Schemes = {
    "user-aided": (UserAided, "Discounted UCB, with new contents uploaded by users"),
    "user-aided-no-uploads": (lambda: UserAided(flexible=0), "UserAided without its phase II"),
    "user-aided-as-printed": (lambda: UserAided(floor=0), "UserAided with no floor on the times cached"),
    "library-ucb": (
        lambda: TwoPhase("Windowed UCB", WindowedUCB()),
        "UCB on requests over hits in the last 100 slots, every ninth slot",
    ),
    "library-cucb": (
        lambda: TwoPhase("Combinatorial UCB", CombinatorialUCB()),
        "UCB on bytes asked for over slots cached, every ninth slot",
    ),
    "library-random": (lambda: TwoPhase("Random", Random()), "A random placement every ninth slot"),
    "library-known": (
        lambda: TwoPhase("Popularity-known", KnownPopularity(), FlexibleCache(0.2, 0, 3, 9)),
        "UserAided's two phases under the true popularity (an oracle)",
    ),
}
