"""The processes by which stations and links fail, and traffic goes around them."""

from __future__ import annotations

from simpy.events import ProcessGenerator

from netcachesim.engine import routes
from netcachesim.engine.clock import DELIVERY
from netcachesim.engine.control.run import Run
from netcachesim.engine.reference.plane import SimPyPlane
from netcachesim.model.outages import Failures
from netcachesim.streams import stream


def fail(run: Run, plane: SimPyPlane, failures: Failures, seed: int, number: int) -> ProcessGenerator:
    """Take the target down for each of its spans. It returns even after the end, for what still waits."""
    layout, clock = run.plan.layout, run.clock
    channels = failures.channels(layout)
    station = layout.number[failures.target] if isinstance(failures.target, str) else None
    for start, end in failures.spans(stream(seed, "outages", str(failures.target), number)):
        if start > clock.time:
            yield clock.at(start)
        clock.call_at(end, DELIVERY, lambda _: _reroute(run, plane))
        for channel in channels:
            plane.links[channel].fail(end)
        _reroute(run, plane)
        if station is not None and failures.restart == "cold":
            plane.wipe(station)
        what = failures.target if station is not None else " - ".join(failures.target)
        run.timeline.add(
            start, end, layout.macro if station is None else station, 0, "outage", 0, f"{what} is down"
        )


def _reroute(run: Run, plane: SimPyPlane) -> None:
    layout, stations = run.plan.layout, range(run.plan.layout.station_count)
    down = frozenset(number for number, link in enumerate(plane.links) if link.down_until > run.clock.time)
    silent = [station for station in stations if layout.radios[station] in down]
    plane.move(run.whereabouts.avoid(silent, (s for s in stations if routes.is_cut_off(layout, s, down))))
    plane.reroute(down)
