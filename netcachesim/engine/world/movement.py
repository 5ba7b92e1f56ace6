"""The process that moves users."""

from __future__ import annotations

from simpy.events import ProcessGenerator

from netcachesim.engine.control.run import Run
from netcachesim.engine.reference.plane import SimPyPlane
from netcachesim.model.cells import Cells
from netcachesim.model.mobility import Mobility
from netcachesim.model.network import as_points
from netcachesim.streams import stream


def move_users(run: Run, plane: SimPyPlane, mobility: Mobility, seed: int) -> ProcessGenerator:
    """New requests go by the new reach. One under way ends through the stations that it began with."""
    network = run.plan.layout.network
    cells = {number: s.position for number, s in enumerate(network.stations.values()) if s.position}
    coverage = Cells(as_points("stations", list(cells.values())), network.radius or 0, network.centre)
    stations = list(cells)
    for time, users, positions in mobility.moves(network, stream(seed, "mobility")):
        if time > run.clock.time:
            yield run.clock.at(time)
        run.whereabouts.positions[users] = positions
        near = (tuple(stations[cell] for cell in reach) for reach in coverage.reach(positions))
        plane.move(run.whereabouts.move(dict(zip(users.tolist(), near, strict=True))))
