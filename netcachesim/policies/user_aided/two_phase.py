"""The timetable that the paper's scheme and all its rivals keep."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from netcachesim.errors import whole_number
from netcachesim.model.messages import Decision, Report, View
from netcachesim.policies.base import Learner, SlotRule
from netcachesim.policies.periodic import Periodic
from netcachesim.policies.user_aided.flexible import FlexibleCache
from netcachesim.policies.user_aided.learners import RewardLearner
from netcachesim.solvers.greedy import Greedy
from netcachesim.solvers.problem import Solver


class TwoPhase(Periodic):
    """Phase I fills the cache from the server every `main_every` slots; phase II updates its flexible part.

    Each station is on its own. With no `flexible` cache there is no phase II.
    """

    def __init__(
        self,
        name: str,
        learner: Learner,
        flexible: FlexibleCache | None = None,
        main_every: int = 9,
        solver: Solver | None = None,
        slot_rule: SlotRule | None = None,
    ) -> None:
        super().__init__(learner, Greedy(per_byte=False) if solver is None else solver, slot_rule, name=name)
        self.flexible, self.main_every = flexible, whole_number("main_every", main_every, 1)
        self.needs_requests_by_user |= flexible is not None

    def start(self, view: View) -> None:
        super().start(view)
        self._placement, self._last_view = np.zeros(view.shape), view
        if self.flexible:
            self.flexible.start(view)

    def observe(self, report: Report) -> None:
        super().observe(report)
        if self.flexible:
            self.flexible.observe(report)

    def decide(self, view: View) -> Decision:
        flexible, placement, note, uploads = self.flexible, None, "", {}
        if view.slot % self.main_every == 0:
            # Phase I comes before the slot's births, and so before the retirements that they cause.
            before = replace(view, alive=self._last_view.alive, born=self._last_view.born)
            note, placement = self._phase_one(before), self._placement
        if flexible:
            if view.slot and view.slot % flexible.every == 0:
                self._phase_two(view, flexible)
                placement = self._placement
            uploads = {(0, content): user for content, user in flexible.uploaders.items()}
        if placement is not None and view.alive is not None:
            # What was retired as soon as it was chosen cannot be fetched, but its room stays taken.
            placement = placement * (view.alive | view.held)
        self._last_view = view
        return Decision(placement, self._slot_length(view), note=note, uploads=uploads)

    def _phase_one(self, view: View) -> str:
        values = self._values(view)
        solution = self._placer.place(view, values)
        self._placement = solution.fractions
        if self.flexible:
            self.flexible.reset(self._placement[0], values[0])
        return solution.note

    def _phase_two(self, view: View, flexible: FlexibleCache) -> None:
        assert isinstance(self.learner, RewardLearner)
        rewards = self.learner.rewards(view)[0]
        flexible.update(view, self._placement[0], rewards, rewards if self.is_oracle else flexible.recent)
