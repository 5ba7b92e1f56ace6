"""Whether the runs in a folder are those that an experiment would make today."""

from __future__ import annotations

from typing import Any

from netcachesim.errors import InputError
from netcachesim.experiments.grid import Point
from netcachesim.experiments.provenance import versions
from netcachesim.experiments.recipe import Recipe
from netcachesim.experiments.runs import Outcome
from netcachesim.experiments.store import Folder


class ChangedError(InputError):
    """The folder holds results that the experiment would not make."""


def still_valid(
    folder: Folder, recipe: Recipe, points: list[Point], now: dict[str, Any]
) -> dict[str, Outcome]:
    """The folder's finished runs by id. Each is built again, and must have the fingerprint that it had.

    Args:
        folder: Which has an index.
        recipe: The experiment's.
        points: The experiment's. They say what value each label stands for.
        now: The record of this command, to say what has changed.
    """
    finished = [outcome for outcome in folder.outcomes() if not outcome.error]
    then = folder.index()["commands"][-1]
    by_id = {Outcome(point.labels, 0).id: point for point in points}
    values = {(name, p.labels[name]): value for p in points for name, value in p.arguments.items()}
    names = {frozenset(point.labels) for point in points}
    for outcome in finished:
        arguments = {name: values.get((name, label), label) for name, label in outcome.labels.items()}
        point = by_id.get(Outcome(outcome.labels, 0).id, Point(arguments, outcome.labels))
        if then["versions"]["netcachesim"] != versions()["netcachesim"]:
            cause = (
                f"by netcachesim {then['versions']['netcachesim']}, and this is {versions()['netcachesim']}"
            )
        elif frozenset(outcome.labels) not in names:
            cause = "with other parameters than this experiment has"
        elif recipe.stamped(point, outcome.seed, stored=True)[1] != outcome.fingerprint:
            cause = f"from another scenario than is built now: {_suspects(then, now)}"
        else:
            continue
        raise ChangedError(
            f'"{folder.path}" holds a run ({outcome.name}) that was made {cause}. Old and new results are '
            "never mixed. Choose another folder, or remove that one."
        )
    return {outcome.id: outcome for outcome in finished}


def _suspects(then: dict[str, Any], now: dict[str, Any]) -> str:
    changed = [name for name, digest in now["files"].items() if then["files"].get(name, digest) != digest]
    changed += [name for name, version in now["versions"].items() if then["versions"].get(name) != version]
    return f"{', '.join(changed) or 'the script, an input file or a parameter'} has changed"
