"""A Gymnasium environment in which an agent takes the learner's place."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Generator
from queue import SimpleQueue
from typing import Any, ClassVar

import numpy as np

from netcachesim.engine.progress import hushed
from netcachesim.engine.simulation import Simulation
from netcachesim.errors import InputError, missing_extra, number, whole_number
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View
from netcachesim.model.network import Network
from netcachesim.policies import Learner, Periodic
from netcachesim.scenario import Scenario
from netcachesim.solvers import Greedy, Solver
from netcachesim.workloads.base import Workload

try:
    import gymnasium
except ImportError:
    raise ImportError(missing_extra("netcachesim.rl", "rl")) from None

Observation = dict[str, Any]


class CachingEnv(gymnasium.Env[Observation, Any]):
    """A step is a slot. The action gives each content's value at each station, from 0 to 1, for the solver.

    The observation is the slot's report: `requests` and `held`, each stations × contents. The reward is the
    hits that ended since the last step, less `fill_cost` for each copy added. `info` counts all the outcomes.
    An episode is cut short after `slots`, and ends with a trace or the scenario's duration.

    Args:
        network: As for a Scenario.
        workload: As for a Scenario.
        slots: The steps of an episode.
        feedback: "all", or "cached" to see demand only for what was held.
        solver: By default `Greedy()`.
        fill_cost: In hits.
        options: Any other argument of a Scenario, such as `slot_length`.
    """

    metadata: ClassVar[dict[str, Any]] = {"render_modes": []}  # type: ignore[misc]

    def __init__(
        self,
        network: Network,
        workload: Workload,
        slots: int = 100,
        feedback: str = "all",
        solver: Solver | None = None,
        fill_cost: float = 0,
        **options: Any,
    ) -> None:
        self.slots, self.fill_cost = whole_number("slots", slots, 1), number("fill_cost", fill_cost)
        if not network.stations:
            raise InputError("the network has no station, so there is nothing to decide. Call add_station().")
        self._parts = network, workload, solver or Greedy(), feedback, options
        _Episode(*self._parts, self.slots)  # Finds bad input now.
        shape = len(network.stations), len(workload.catalog)
        self.action_space = gymnasium.spaces.Box(0, 1, shape, np.float32)
        self.observation_space = gymnasium.spaces.Dict(
            requests=gymnasium.spaces.Box(0, 2**31, shape, np.float32),
            held=gymnasium.spaces.MultiBinary(shape),
        )
        self._episode: _Episode | None = None

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Observation, dict[str, Any]]:
        """Start a run, whose seed is `seed` or else the next from the environment's own generator."""
        super().reset(seed=seed)
        self.close()
        episode = self._episode = _Episode(*self._parts, self.slots)
        self._stop = weakref.finalize(self, episode.actions.put, None)
        episode.begin(int(self.np_random.integers(2**31)) if seed is None else seed)
        return episode.observation(), {}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Place by these values, and run one slot."""
        if (episode := self._episode) is None or episode.is_over:
            raise gymnasium.error.ResetNeeded("no episode is under way. Call reset().")
        before, counts = episode.held, episode.counts
        episode.resume(np.asarray(action, dtype=np.float64))
        info = {name: count - counts[name] for name, count in episode.counts.items()}
        reward = info["hits"] - self.fill_cost * int((episode.held & ~before).sum())
        ended, cut_short = episode.is_over, episode.slot == self.slots
        if cut_short:
            self.close()
        return episode.observation(), float(reward), ended, cut_short, info

    def close(self) -> None:
        """End the episode."""
        if self._episode is not None:
            self._stop()
            self._episode = None


class _Abandoned(Exception):
    """Unwinds the run of an episode that is not to go on."""


class _Episode(Learner):
    """The run has its own thread, which waits in `values` for each action. One side runs at a time."""

    def __init__(
        self, network: Network, workload: Workload, solver: Solver, feedback: str, options: Any, slots: int
    ) -> None:
        policy = Periodic(self, solver, feedback=feedback, scope="network", name="the agent")
        processes = [self._find_simulation, *options.get("processes", ())]
        self._scenario = Scenario(
            network, workload, policy, max_slots=slots + 1, **options | {"processes": processes}
        )
        self.actions: SimpleQueue[Floats | None] = SimpleQueue()
        self._turns: SimpleQueue[Exception | None] = SimpleQueue()
        self.requests = np.zeros((len(network.stations), len(workload.catalog)), dtype=np.int64)
        self.held, self.slot, self.is_over = self.requests > 0, 0, False
        self.counts: dict[str, int] = {}

    def __deepcopy__(self, memo: object) -> _Episode:
        return self

    def begin(self, seed: int) -> None:
        """Run up to the first decision."""
        threading.Thread(target=self._run, args=(seed,), daemon=True).start()
        self._await_turn()

    def resume(self, action: Floats) -> None:
        """Run up to the next."""
        self.requests = np.zeros_like(self.requests)  # A slot that the end cuts off has no report.
        self.actions.put(action)
        self._await_turn()

    def observation(self) -> Observation:
        """The last report."""
        return {"requests": self.requests.astype(np.float32), "held": self.held.astype(np.int8)}

    def observe(self, report: Report) -> None:
        self.requests, self.held = report.requests, report.held

    def values(self, view: View) -> Floats:
        self.slot = view.slot
        self._turns.put(None)
        if (action := self.actions.get()) is None:
            raise _Abandoned
        return action

    def _find_simulation(self, simulation: Simulation) -> Generator[Any, Any, None]:
        self._simulation = simulation
        yield from ()

    def _run(self, seed: int) -> None:
        failure = None
        try:
            with hushed():
                self._scenario.run(seed, keep_requests=False)
        except Exception as error:
            failure = error
        self.is_over = True
        self._turns.put(failure)

    def _await_turn(self) -> None:
        if failure := self._turns.get():
            raise failure
        self.counts = self._simulation.outcomes()
