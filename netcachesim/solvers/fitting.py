"""From a back end's answer, which is right only to a tolerance, to a placement that fits exactly."""

from __future__ import annotations

import time
from fractions import Fraction
from typing import Any

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.solvers.backend import Answer, Backend
from netcachesim.solvers.greedy import take_what_fits

SCALE = 1e4
"""A back end's tolerances are absolute, so every objective is scaled to about this."""
_MOST_CUTS = 10


def held_in(model: Any, stations: int) -> Floats:
    """Stations × contents: the values of `model.held`."""
    return np.array([variable.value or 0.0 for variable in model.held.values()]).reshape(stations, -1)


def solve_whole(
    backend: Backend, model: Any, sizes: Floats, capacities: Floats, seconds: float | None
) -> tuple[Floats, Answer]:
    """Solve for the binary `model.held`. The placement fits, and is empty if none was found.

    A back end lets a large cache overflow by a few bytes. Such a choice is forbidden, and it tries again.
    """
    import pyomo.environ as pyo

    variables = np.array(list(model.held.values()), dtype=object).reshape(len(capacities), -1)
    held, started = np.zeros(variables.shape), time.monotonic()
    model.cuts = pyo.ConstraintList()
    for _ in range(_MOST_CUTS):
        left = None if seconds is None else seconds - (time.monotonic() - started)
        answer = backend.solve(model, time_limit=left)
        if answer.found:
            held = (held_in(model, len(capacities)) > 0.5).astype(float)
        overfull = np.flatnonzero(held @ sizes > capacities)
        if answer.note or not len(overfull):
            break
        for station in overfull:
            chosen = variables[station, held[station] > 0]
            model.cuts.add(sum(chosen) <= len(chosen) - 1)
    for station in overfull:
        fitting = take_what_fits(np.flatnonzero(held[station]), sizes, capacities[station])
        held[station] = np.isin(np.arange(len(sizes)), fitting)
    return held, answer


def snapped(fractions: Floats, sizes: Floats, capacities: Floats) -> Floats:
    """The fractions without rounding noise, which would cost hits and cause fills. They fit."""
    fractions = np.where(fractions < 1e-9, 0.0, np.where(fractions > 1 - 1e-9, 1.0, fractions))
    for row, capacity in zip(fractions, capacities, strict=True):
        parts = np.flatnonzero((row > 0) & (row < 1))
        for content in parts:
            simple = float(Fraction(row[content]).limit_denominator(1000))
            if abs(simple - row[content]) < 1e-12:
                row[content] = simple
        while (excess := row @ sizes - capacity) > 0:
            # The largest part gives way, so that whole contents stay whole.
            givers = parts[row[parts] > 0] if row[parts].any() else np.flatnonzero(row)
            content = givers[np.argmax(row[givers] * sizes[givers])]
            left = np.nextafter(row[content] - excess / sizes[content], 0)
            row[content] = left if left >= 1e-9 else 0.0
    return fractions
