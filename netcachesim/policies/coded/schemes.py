"""The joint scheme, its local rivals, and each of them with the popularity known."""

from __future__ import annotations

from collections.abc import Callable

from netcachesim.policies.base import Learner, Policy, Schemes, SlotRule
from netcachesim.policies.coded.learner import ZipfUCB
from netcachesim.policies.oracle import Oracle
from netcachesim.policies.periodic import Periodic
from netcachesim.solvers import Coded, Knapsack, Solver, Uncoded


class JointCoded(Periodic):
    """Each station learns from what it holds, and one controller places coded fractions for all of them.

    Args:
        learner: By default `ZipfUCB()`, the paper's Algorithm 1.
        solver: By default `Coded()`. `Coded(ordered=True)` is the paper's own form.
        slot_rule: By default, slots have the scenario's length.
    """

    def __init__(
        self, learner: Learner | None = None, solver: Solver | None = None, slot_rule: SlotRule | None = None
    ) -> None:
        learner, solver = ZipfUCB() if learner is None else learner, Coded() if solver is None else solver
        super().__init__(learner, solver, slot_rule, "cached", "network", name="JointCoded")


def _local(name: str, fractional: bool) -> Policy:
    return Periodic(ZipfUCB(), Knapsack(fractional), feedback="cached", name=name)


def _as_printed() -> Policy:
    return JointCoded(ZipfUCB(mean_over="slots", refresh_all=False), Coded(ordered=True, macro_term=False))


def _known(solver: Callable[[], Solver]) -> Callable[[], Policy]:
    return lambda: Oracle(solver(), objective="bytes")


SCHEMES: Schemes = {
    "joint-coded": (JointCoded, "UCB at each station, and coded fractions placed for all of them at once"),
    "joint-coded-ordered": (
        lambda: JointCoded(solver=Coded(ordered=True)),
        "JointCoded with its paper's ordered LP, and the macro as a last source",
    ),
    "joint-coded-as-printed": (_as_printed, "JointCoded with Algorithm 1 and LP (10) as printed"),
    "local-coded": (lambda: _local("LocalCoded", True), "JointCoded's learner, and a fractional knapsack"),
    "local-uncoded": (lambda: _local("LocalUncoded", False), "JointCoded's learner, and a knapsack"),
    "joint-coded-known": (_known(Coded), "Coded fractions that serve the most bytes (an oracle)"),
    "joint-coded-ordered-known": (
        _known(lambda: Coded(ordered=True)),
        "The ordered LP under the true popularity (an oracle)",
    ),
    "joint-uncoded-known": (
        _known(lambda: Uncoded(gap=1e-4)),
        "Whole contents that serve the most bytes (an oracle)",
    ),
    "local-coded-known": (
        _known(lambda: Knapsack(fractional=True)),
        "A fractional knapsack of bytes at each station (an oracle)",
    ),
    "local-uncoded-known": (_known(Knapsack), "A knapsack of bytes at each station (an oracle)"),
}
