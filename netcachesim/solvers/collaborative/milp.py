"""The stage as a Pyomo MILP: the reference that the faster methods are tested against."""

from __future__ import annotations

from typing import Any

import numpy as np

from netcachesim.model.arrays import Ints
from netcachesim.solvers.backend import Backend
from netcachesim.solvers.collaborative.greedy import greedy
from netcachesim.solvers.collaborative.stage import Found, Stage


def solve_milp(stage: Stage, backend: Backend, known: Found, time_limit: float | None) -> Found:
    """The better of the back end's placement and the one already `known`, with the better bound."""
    contents = undominated(stage)
    model = covering_model(stage, contents)
    answer = backend.solve(model, time_limit=time_limit)
    sets = known.sets
    if answer.found:
        solved = np.zeros_like(sets)
        for copy, holds in model.holds.items():
            solved[copy] = (holds.value or 0) > 0.5
        # Within its tolerance the back end may overfill a cache.
        sets = min(greedy(stage, solved).sets, sets, key=stage.total)
    return Found(sets, max(known.bound, answer.bound * stage.scale), answer.note)


def covering_model(stage: Stage, rows: Ints) -> Any:
    """Eq. 5, with one covering constraint for each distance in place of the paper's routing variables.

    A request pays its least cost, and a step more for each ring around it in which nobody has the content.
    With at most one copy of each content it is eq. 10.
    """
    import pyomo.environ as pyo

    contents, stations, rings = rows.tolist(), range(len(stage.costs)), list(stage.rings())
    asked = [(c, r) for c in contents for r, ring in enumerate(rings) if stage.demand[c, ring.asker]]
    left_out = stage.fixed + np.delete(stage.missed, rows).sum()
    least = (stage.demand[rows] @ stage.costs.min(axis=1)).sum()

    model = pyo.ConcreteModel()
    model.holds = pyo.Var(contents, stations, domain=pyo.Binary)
    model.beyond = pyo.Var(asked, bounds=(0, 1))
    updates = sum(stage.upkeep[copy] * holds for copy, holds in model.holds.items())
    steps = sum(stage.demand[c, rings[r].asker] * rings[r].step * model.beyond[c, r] for c, r in asked)
    model.cost = pyo.Objective(expr=(left_out + least + updates + steps) / stage.scale)
    model.covered = pyo.Constraint(
        asked, rule=lambda m, c, r: m.beyond[c, r] + sum(m.holds[c, s] for s in rings[r].holders) >= 1
    )
    model.fits = pyo.Constraint(
        stations,
        rule=lambda m, s: sum(stage.sizes[c] * m.holds[c, s] for c in contents) <= stage.capacities[s],
    )
    if stage.most_copies < len(stations):
        model.few = pyo.Constraint(contents, rule=lambda m, c: sum(m.holds[c, :]) <= stage.most_copies)
    return model


def undominated(stage: Stage) -> Ints:
    """The contents that the model needs.

    One that is not held can go if more contents than the caches could hold beside it are each no larger, no
    less wanted anywhere and no dearer to place, for one of them is then free to take its place. With unit
    sizes and equal cells that leaves what is held and the most wanted, as many as the network has room for.
    """
    needed, room = [], stage.capacities.sum()
    for content, size in enumerate(stage.sizes):
        better = (stage.ranks < stage.ranks[content]) & (stage.sizes <= size)
        better &= (stage.demand >= stage.demand[content]).all(axis=1)
        better &= (stage.upkeep <= stage.upkeep[content]).all(axis=1)
        if (stage.upkeep[content] < 0).any() or stage.sizes[better].sum() + size <= room:
            needed.append(content)
    return np.array(needed or [0], dtype=np.int64)
