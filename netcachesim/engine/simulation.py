"""One run, from building its processes to its result."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd
import simpy
from simpy.events import ProcessGenerator

from netcachesim.engine.choice import data_plane
from netcachesim.engine.clock import CONTROL, END, Clock
from netcachesim.engine.conditions import conditions
from netcachesim.engine.control.cell import MacroCell
from netcachesim.engine.control.controller import Controller
from netcachesim.engine.control.run import Plan, Run
from netcachesim.engine.control.station import StationCell
from netcachesim.engine.control.views import Viewpoint
from netcachesim.engine.monitor import WINDOWS, Monitor
from netcachesim.engine.plane import Setup
from netcachesim.engine.progress import Progress
from netcachesim.engine.reference.plane import SimPyPlane
from netcachesim.engine.world.breakdowns import fail
from netcachesim.engine.world.fading import Air
from netcachesim.engine.world.movement import move_users
from netcachesim.engine.world.whereabouts import Whereabouts
from netcachesim.errors import InputError, one_of
from netcachesim.model.arrays import Floats
from netcachesim.model.layout import USERS
from netcachesim.model.messages import View
from netcachesim.policies.base import Policy
from netcachesim.results.records import OUTCOME_COUNTS, UNFINISHED, Records
from netcachesim.results.result import Result
from netcachesim.results.tally import Tally
from netcachesim.results.timeline import Timeline
from netcachesim.streams import stream
from netcachesim.workloads.base import Demand


class Simulation:
    """The running simulation, as a user's own process is given it.

    Attributes:
        env: The SimPy environment. A process's events count as control, and stop with the run.
        seed: The run's seed.
    """

    def __init__(self, plan: Plan, seed: int, engine: str, keep_requests: bool) -> None:
        layout, workload = plan.layout, plan.workload
        self.env = Clock()
        self.seed = seed
        self._plan = plan
        if plan.duration is not None:
            self.env.call_at(plan.duration, CONTROL, self._end)
        if workload.last_request is not None:
            self.env.call_at(workload.last_request, END, self._end)

        demand = workload.start(layout, seed)
        viewpoints = [Viewpoint(plan, scope, demand, seed) for scope in plan.scopes]
        controllers = [(viewpoint, _started(plan.policy, viewpoint.view)) for viewpoint in viewpoints]
        in_charge = [policy for viewpoint, policy in controllers for _ in viewpoint.scope]

        sizes, times = workload.catalog.sizes, workload.viewing_times
        score = None if type(demand).scores is Demand.scores else self._score
        self._tally = Tally(sizes, None if times is None else times[workload.types], keep_requests, score)
        counted_from = plan.warmup * (1 - 1e-12)  # Rounding must not push a slot into the warm-up.
        links = conditions(layout, seed)
        whereabouts = Whereabouts(layout)
        air = Air(plan.airtime, layout, whereabouts.positions, seed) if plan.airtime else None
        setup = Setup(
            layout,
            links,
            air,
            seed,
            sizes,
            in_charge,
            plan.preloaded,
            demand.batches(),
            counted_from,
            self._tally,
        )
        self._plane = data_plane(engine, self.env, setup)
        self._run = Run(plan, self.env, self._plane, demand, Timeline(layout, counted_from), whereabouts)
        self._monitor = Monitor(self._plane, plan.warmup, plan.horizon)
        self._ended_at = 0.0
        self._overloads: list[str] = []
        self._has_slots = plan.slot_length is not None or plan.places
        self._start_world()
        self._start_control(controllers)

    @property
    def now(self) -> float:
        """Simulated seconds."""
        return self.env.time

    def held(self, station: str) -> dict[int, float]:
        """The fraction that the station holds, ready to use, of each content by number."""
        self._plan.layout.network.require_stations("held", [station])
        return self._plane.held(self._plan.layout.number[station])

    def queue_length(self, source: str, target: str) -> int:
        """How many transfers wait for a link or use it. A radio's target is "users"."""
        layout = self._plan.layout
        nodes = {"users": USERS, **layout.number}
        ends = nodes[one_of("source", source, nodes)], nodes[one_of("target", target, nodes)]
        channels = [number for number, channel in enumerate(layout.channels) if channel[:2] == ends]
        if not channels:
            raise InputError(f'no link leads from "{source}" to "{target}". Name the two ends of one link.')
        return sum(map(self._plane.queue_length, channels))

    def outcomes(self) -> dict[str, int]:
        """How many requests have ended in each way so far, by the summary's keys."""
        self._plane.flush()
        return dict(zip(OUTCOME_COUNTS, self._tally.outcomes.tolist(), strict=True))

    def stream(self, name: str) -> np.random.Generator:
        """A random generator of this name, from the run's seed."""
        return stream(self.seed, "process", name)

    def _start_world(self) -> None:
        plan, plane = self._plan, self._plane
        if not isinstance(plane, SimPyPlane):
            return
        if plan.mobility:
            self.env.process(move_users(self._run, plane, plan.mobility, self.seed))
        for place, failures in enumerate(plan.outages):
            plane.macro.core_is_certain = False
            number = [each.target for each in plan.outages[:place]].count(failures.target)
            self.env.process(fail(self._run, plane, failures, self.seed, number))

    def _start_control(self, controllers: list[tuple[Viewpoint, Policy]]) -> None:
        run, plan = self._run, self._plan
        cells: list[simpy.Process] = []
        if self._has_slots:
            for viewpoint, policy in controllers:
                stations = [StationCell(run, station, policy) for station in viewpoint.scope]
                self.env.process(Controller(run, policy, viewpoint, stations).run_epochs())
                cells += [self.env.process(station.run_slots()) for station in stations]
        macro = MacroCell(run, plan.layout.macro)
        may_have_users = len(run.whereabouts.users_at(macro.node)) or plan.mobility or plan.outages
        if plan.slot_length is not None and (may_have_users or not cells):
            cells.append(self.env.process(macro.run_slots(plan.slot_length)))
        if plan.max_slots is not None:
            self.env.process(self._end_after(cells))

    def _score(self, records: Records) -> Mapping[str, Floats]:
        """The workload's own figures for these requests. An unfinished one scores nothing."""
        demand = self._run.demand
        rows, users, contents = (
            c.astype(np.int64) for c in (records.slot_row, records.user, records.content)
        )
        held = records.held_bytes / self._plan.workload.catalog.sizes[contents]
        scores = demand.scores(self._run.timeline.slot_numbers(rows), users, contents, held)
        return {name: np.where(records.outcome == UNFINISHED, 0, score) for name, score in scores.items()}

    def _end_after(self, cells: list[simpy.Process]) -> ProcessGenerator:
        yield self.env.all_of(cells)
        self._end()

    def _end(self, _: object = None) -> None:
        self._ended_at = self.now
        self._overloads = self._monitor.overloads(self._plan.layout)
        self.env.end()

    def _result(self, processes: Iterable[UserProcess]) -> Result:
        """Run to the end, and finish what is under way."""
        plan, layout, plane = self._plan, self._plan.layout, self._plane
        for process in processes:
            self.env.process(process(self))
        monitor = self._monitor
        with Progress(plan.policy.name) as progress:
            for step in range(1, WINDOWS if plan.warmup else 0):
                plane.run_until(plan.warmup * step / WINDOWS)
                progress.show(self.now / plan.horizon)
            while plane.run_until(monitor.due):
                monitor.read()
                progress.show(self.now / (plan.horizon or 1))
        end = max(plane.close(), self._ended_at)

        timeline = self._run.timeline
        for station in range(layout.station_count):
            timeline.read_meters(station, 0, *plane.meters(station))
        upkeep = timeline.upkeep(
            plan.update_cost_in if self._has_slots else lambda _: layout.network.update_cost
        )
        slots = timeline.slots(self._tally, upkeep)
        summary = {
            **self._tally.summary(float(upkeep.fill_bytes.sum()), float(upkeep.penalties.sum())),
            **{name: float(slots[name].mean()) for name in self._tally.scores},
            **self._run.demand.totals(),
            "oracle": plan.policy.is_oracle,
        }
        return Result(
            summary=pd.Series(summary, dtype=object),
            slots=slots,
            links=monitor.table(layout, end),
            events=timeline.events(),
            latency_quantiles=self._tally.latency_quantiles(),
            policy=plan.policy.name,
            seed=self.seed,
            engine=plane.name,
            warnings=tuple(self._overloads),
            _requests=self._tally.requests(layout, plan.workload.content_ids, timeline.nodes()),
        )


UserProcess = Callable[[Simulation], ProcessGenerator]


def simulate(
    plan: Plan, seed: int, engine: str, keep_requests: bool, processes: Iterable[UserProcess]
) -> Result:
    """Run a plan once."""
    return Simulation(plan, seed, engine, keep_requests)._result(processes)


def _started(policy: Policy, view: View) -> Policy:
    own = copy.deepcopy(policy)
    own.start(view)
    return own
