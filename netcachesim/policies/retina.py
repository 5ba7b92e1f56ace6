"""RETINA ("RETINA: realism-oriented intelligent caching"), and the rivals that its paper compares."""

from __future__ import annotations

from netcachesim.policies.base import Learner, Policy, Schemes, SlotRule
from netcachesim.policies.learners import (
    UCB,
    AvailabilityUCB,
    Constant,
    EpsilonGreedy,
    Myopic,
    SleepingUCB,
    TripleSmoothing,
)
from netcachesim.policies.periodic import Periodic
from netcachesim.policies.slots import AdaptiveSlots
from netcachesim.solvers.greedy import Greedy


class Retina(Periodic):
    """UCB on what is cached, packed by value per byte, in slots that adapt to the viewing times.

    Args:
        radius: The constant under the root of the confidence radius, eq. 6.
        threshold: The share v of Algorithm 1.
        reward: What a content earns in a slot: see `learners.UCB`.
    """

    def __init__(self, radius: float = 1.5, threshold: float = 0.9, reward: str = "requests") -> None:
        super().__init__(
            UCB(radius, reward), Greedy(per_byte=True), AdaptiveSlots(threshold), "cached", name="Retina"
        )


def _blind_to_size(
    name: str,
    learner: Learner,
    slots: SlotRule | None = None,
    feedback: str = "cached",
    scope: str = "station",
) -> Policy:
    return Periodic(learner, Greedy(per_byte=False), slots, feedback, scope, name=name)


SCHEMES: Schemes = {
    "retina": (Retina, "UCB by value per byte, with adaptive slots"),
    "f-ucb": (lambda: Periodic(UCB(), Greedy(), None, "cached", name="F-UCB"), "RETINA with fixed slots"),
    "t-ucb": (lambda: _blind_to_size("T-UCB", UCB(), AdaptiveSlots()), "RETINA, blind to size"),
    "ucb": (lambda: _blind_to_size("UCB", UCB()), "UCB, blind to size, with fixed slots"),
    "cfaud": (
        lambda: _blind_to_size("CFAUD", AvailabilityUCB()),
        "UCB that allows for busy users (reconstructed)",
    ),
    "ucb-cs": (
        lambda: _blind_to_size("UCB-CS", SleepingUCB(), scope="network"),
        "UCB in which what a neighbour holds sleeps (reconstructed)",
    ),
    "epsilon-greedy": (
        lambda: _blind_to_size("epsilon-greedy", EpsilonGreedy()),
        "The best means, and a random placement in one slot of ten",
    ),
    "sccp": (
        lambda: _blind_to_size("SCCP", TripleSmoothing(), feedback="all"),
        "A forecast by triple exponential smoothing (reconstructed)",
    ),
    "myopic": (lambda: _blind_to_size("Myopic", Myopic()), "Keeps what was asked for; the rest at random"),
    "smallest": (lambda: Periodic(Constant(), Greedy(), name="Smallest"), "The smallest contents"),
    "retina-0.1": (lambda: Retina(radius=0.1), "RETINA with less exploration"),
    "retina-as-printed": (lambda: Retina(reward="hit-ratio-change"), "RETINA with the reward of its eq. 5"),
}
