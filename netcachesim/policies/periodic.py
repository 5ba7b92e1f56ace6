"""A policy that decides at each epoch."""

from __future__ import annotations

from collections.abc import Mapping, Set

import numpy as np

from netcachesim.errors import InputError, instance_of, one_of
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Decision, Report, View, changed
from netcachesim.policies.base import Learner, Policy, SlotRule
from netcachesim.policies.placing import Placer, check_costs
from netcachesim.policies.slots import FixedSlots
from netcachesim.solvers.problem import Solver
from netcachesim.units import Quantity, parse_time, positive


class Periodic(Policy):
    """At each epoch a slot rule times the next slot, a learner values the contents, and a solver packs them.

    Args:
        learner: What is each content worth?
        solver: What fits best?
        slot_rule: When to decide again? With none, slots have the scenario's length.
        feedback: "all" shows the learner every request; "cached" only those for what was on the list.
        scope: "station" gives each station its own copy and clock; "network" one for all.
        computing_time: How long the controller takes over each decision.
        name: What errors and results call the policy.
    """

    def __init__(
        self,
        learner: Learner,
        solver: Solver,
        slot_rule: SlotRule | None = None,
        feedback: str = "all",
        scope: str = "station",
        *,
        computing_time: Quantity = 0,
        name: str | None = None,
    ) -> None:
        instance_of("learner", learner, Learner, "policies.learners.UCB()")
        instance_of("solver", solver, Solver, "solvers.Greedy()")
        if slot_rule is not None:
            instance_of("slot_rule", slot_rule, SlotRule, "policies.AdaptiveSlots()")
        self.learner, self.solver, self.slot_rule = learner, solver, slot_rule
        self.feedback = one_of("feedback", feedback, ("all", "cached"))
        self.scope = one_of("scope", scope, ("station", "network"))
        self.computing_time = parse_time(computing_time, "computing_time")
        self.is_oracle, self.needs_requests_by_user = learner.is_oracle, learner.needs_requests_by_user
        self.sets_slot_length = slot_rule is not None
        self.fixed_slot_length = slot_rule.seconds if isinstance(slot_rule, FixedSlots) else None
        self.needs_slot_length = slot_rule is None or slot_rule.needs_slot_length
        self._name = name or f"Periodic({type(learner).__name__}, {type(solver).__name__})"

    @property
    def name(self) -> str:
        return self._name

    def check(self, view: View) -> None:
        self.learner.check(view)
        check_costs(self.solver, view)

    def start(self, view: View) -> None:
        self._placer = Placer(self.solver, view)
        self.learner.start(view)
        if self.slot_rule:
            self.slot_rule.start(view)

    def observe(self, report: Report) -> None:
        if self.slot_rule:
            self.slot_rule.observe(report)
        if self.feedback == "cached":
            # Where each content is a type of its own, counts by type would undo the mask.
            report = changed(report, requests_by_type=None)
        self.learner.observe(report)

    def decide(self, view: View) -> Decision:
        length = self._slot_length(view)
        values = self._values(view if length == view.slot_length else changed(view, slot_length=length))
        solution = self._placer.place(view, values)
        return Decision(solution.fractions, length, self.computing_time, solution.note)

    def _slot_length(self, view: View) -> float:
        length = self.slot_rule.length(view) if self.slot_rule else None
        what = f"the slot length from {type(self.slot_rule).__name__}"
        if length is not None:
            return positive(parse_time, length, what)
        if view.slot_length is None:
            raise InputError(f"{what} is None. Return seconds, or give the scenario a slot_length.")
        return view.slot_length

    def _values(self, view: View) -> Floats:
        given, what = self.learner.values(view), f"{type(self.learner).__name__}.values()"
        if given is None or isinstance(given, Mapping | Set | str):
            raise InputError(
                f"{what} returned {'None' if given is None else f'a {type(given).__name__}'}. "
                f"Return an array of view.shape, which is {view.shape}."
            )
        values = np.atleast_2d(np.asarray(given, dtype=np.float64))
        if values.shape != view.shape:
            raise InputError(
                f"{what} has the shape {values.shape}. Return view.shape, which is {view.shape}."
            )
        if np.isnan(values).any():
            content = np.argwhere(np.isnan(values))[0, 1]
            raise InputError(f"{what} is NaN for content {content} in slot {view.slot}. Return a number.")
        return values
