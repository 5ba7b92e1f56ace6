"""The picture of one cell's slots, phase by phase."""

from __future__ import annotations

import math
from collections.abc import Iterable

import pandas as pd

from netcachesim.errors import InputError, one_of
from netcachesim.results.canvas import Canvas
from netcachesim.results.intervals import Estimate
from netcachesim.results.metrics import CLOCK, Metric
from netcachesim.results.style import looks

_PHASES = {
    "report": "report",
    "solve": "computing",
    "decision": "decision",
    "fill": "waiting for fills",
    "broadcast": "broadcast",
    "upload": "uploads start",
    "requests": "requests",
}
_TIME = Metric("simulated time", CLOCK)


def draw_phases(
    canvas: Canvas, events: pd.DataFrame, station: str | None, slots: int | Iterable[int] | None
) -> None:
    """A row for each phase, and a colour for each slot. A phase too short to see still has a tick."""
    if events.empty:
        raise InputError("the run has no slots, and so no phases to draw. Give its Scenario a slot_length.")
    station = (
        events.station.iloc[0] if station is None else one_of("station", station, events.station.unique())
    )
    events = events[events.station == station]
    known = events.slot.unique().tolist()
    wanted = known[:3] if slots is None else slots if isinstance(slots, Iterable) else [slots]
    wanted = [one_of("slot", slot, known) for slot in wanted]
    if not wanted:
        raise InputError(f"slots is {slots!r}. Give at least one slot's number.")
    events = events[events.slot.isin(wanted)]
    # A slot that never ends is drawn up to the last moment that is known.
    last = events.end.replace(math.inf, events.time.max()).max()
    size = canvas.label("x", _TIME, last / 3)
    rows = [phase for phase in _PHASES if phase in set(events.event)]
    for slot, look in looks(wanted).items():
        own = events[events.slot == slot]
        places, starts = own.event.map(rows.index), own.time / size
        canvas.axes.barh(
            places,
            own.end.clip(upper=last) / size - starts,
            0.5,
            starts,
            color=look["color"],
            label=f"slot {slot}",
        )
        canvas.axes.vlines(starts, places - 0.25, places + 0.25, color=look["color"], linewidth=2)
    lengths = (events.end - events.time).groupby(events.event).mean()
    names = [f"{_PHASES[phase]}\n{_TIME.written(Estimate(lengths[phase], math.inf))}" for phase in rows]
    canvas.axes.use_sticky_edges = False
    canvas.axes.set_yticks(range(len(rows)), names, fontsize=9)
    canvas.axes.set(ylim=(len(rows) - 0.4, -0.6), ylabel="phase, and its mean length")
    canvas.caption(f'The phases at "{station}"')
