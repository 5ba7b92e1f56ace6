"""The set-ups of the RETINA paper, and what is measured in each run."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from netcachesim import policies
from netcachesim.errors import InputError, number, whole_number
from netcachesim.experiments import Experiment
from netcachesim.model.arrays import Floats
from netcachesim.model.catalog import Catalog
from netcachesim.model.link import Link
from netcachesim.model.network import Network
from netcachesim.model.popularity import Zipf
from netcachesim.results import Result
from netcachesim.scenario import Scenario
from netcachesim.units import parse_rate, positive
from netcachesim.workloads import Viewers

IDEAL, BITRATE = "ideal", "3 Mb/s"
FAVOURED_TYPE = 1
"""The second shortest of the eight types, watched for about 350 s."""
EARLY_SLOTS, EARLY_HOURS = 200, 74
"""Where training is compared. 200 slots of the longest viewing take 74 hours."""


class Setup(NamedTuple):
    """One cell: the parameters of `build` but the policy. The defaults are the paper's Table III."""

    backhaul: str = IDEAL
    users: int = 50
    cache: str = "16 GB"
    zipf: float = 0.75
    share: float = 0
    threshold: float = 0.9
    slots: int = 5000


BASE = Setup()
FINITE = Setup(backhaul="100 Mb/s")
ZIPFS = (0, 0.5, 0.75, 1)
FAVOURING = tuple(
    Setup(zipf=zipf, share=share, slots=1000) for zipf, share in ((0.5, 0.4), (0.75, 0.7), (1, 0.9))
)
FIG_2 = tuple(
    tuple(cell._replace(threshold=v) for v in thresholds)
    for cell, thresholds in zip(
        FAVOURING, [(0.3, 0.5, 0.7, 0.9), (0.3, 0.5, 0.7, 0.9), (0.1, 0.3, 0.5, 0.7, 0.9, 1)], strict=True
    )
)
ADAPTING = tuple(cell._replace(threshold=0.5) for cell in FAVOURING[1:])
"""Fig. 3 needs cells in which the slot rule fires. In `BASE` it never does."""
FIG_3 = (BASE, *ADAPTING)
FIG_4 = tuple(Setup(users=users) for users in (30, 50, 70))
FIG_5 = tuple(Setup(users=30, cache=cache) for cache in ("5%", "10%", "15%"))
FIG_6 = tuple(Setup(users=30, zipf=zipf) for zipf in ZIPFS)
BY_ZIPF = tuple(Setup(zipf=zipf) for zipf in ZIPFS)

RIVALS = ("cfaud", "ucb-cs", "epsilon-greedy", "sccp", "myopic")
COMPARED = ("oracle", "retina", *RIVALS)
VARIANTS = ("retina", "f-ucb", "t-ucb", "ucb")


def build(
    policy: str,
    backhaul: str,
    users: int,
    cache: str,
    zipf: float,
    share: float,
    threshold: float,
    slots: int,
    seed: int,
) -> Scenario:
    """One cell. The paper's three are disjoint and independent, so each is a run of its own.

    Args:
        policy: A name from `netcachesim list`.
        backhaul: A rate, or "ideal".
        users: How many viewers the cell has.
        cache: A size, or a percentage of the catalog.
        zipf: The exponent of the popularity (γ).
        share: The share of requests that go to the favoured type. With 0 no type is favoured.
        threshold: The share v of Algorithm 1, for the policies that have adaptive slots.
        slots: How many slots to run.
        seed: Draws the catalog.
    """
    network = Network()
    rate = None if backhaul == IDEAL else positive(parse_rate, backhaul, f'backhaul ("{IDEAL}", or a rate)')
    network.add_station("cell", cache=cache, backhaul=Link(rate=rate))
    network.add_users(whole_number("users", users, 1), stations=["cell"])

    catalog = Catalog.uniform(1000, "10 MB", "500 MB", seed=seed)
    viewers = Viewers(catalog, popularity(catalog, zipf, share), BITRATE)

    scheme, slot_rule = policies.by_name(policy), policies.AdaptiveSlots(threshold)
    if isinstance(scheme, policies.Periodic) and isinstance(scheme.slot_rule, policies.AdaptiveSlots):
        scheme.slot_rule = slot_rule
    return Scenario(network, viewers, scheme, max_slots=whole_number("slots", slots, 1))


def popularity(catalog: Catalog, zipf: float, share: float) -> Floats:
    """Zipf's law, rescaled so that the favoured type has `share` of the requests."""
    law = Zipf(number("zipf", zipf))
    chances = law.probabilities(len(catalog))
    if not number("share", share, most=1):
        return chances
    favoured = Viewers(catalog, law, BITRATE).types == FAVOURED_TYPE
    inside, outside = chances[favoured].sum(), chances[~favoured].sum()
    if not inside or not outside:
        raise InputError(f"zipf is {zipf!r}, too steep to give one type a share. Give a smaller one.")
    chances *= np.where(favoured, share / inside, (1 - share) / outside)
    return chances


def measure(result: Result) -> dict[str, float]:
    """The further columns of the summary. A figure that the run was too short for is NaN."""
    slots, events = result.slots, result.events
    ends = slots.time + slots.length
    messages = events[events.event.isin(["report", "decision", "broadcast", "requests"])]
    early, horizon = slots.hit_ratio[:EARLY_SLOTS], EARLY_HOURS * 3600
    # A slot that starts before the horizon counts, so the run must have reached it, give or take a slot.
    reached = ends.iloc[-1] + slots.length.iloc[-1] > horizon
    return {
        "slot_hit_ratio": slots.hit_ratio.mean(),
        "early_slots_hit_ratio": early.mean() if len(early) == EARLY_SLOTS else math.nan,
        "early_hours_hit_ratio": slots.hit_ratio[slots.time < horizon].mean() if reached else math.nan,
        "late_hit_ratio": slots.hit_ratio[len(slots) * 4 // 5 :].mean(),
        "slot_length_mean": slots.length.mean(),
        "listed_mean": slots.listed.mean(),
        "control_items_mean": messages["items"].sum() / len(slots),
    }


def experiment(full: bool) -> Experiment:
    """The main schemes on both kinds of link, or with `full` every figure of the paper as well."""
    grid = [
        *_runs([BASE], ["oracle", "retina", "cfaud", "epsilon-greedy", "myopic"]),
        *_runs([FINITE], ["oracle", "retina", "epsilon-greedy"]),
        *_runs(ADAPTING[:1], ["retina", "f-ucb"]),
    ]
    if full:
        grid += [
            *_runs([cell for row in FIG_2 for cell in row], ["retina"]),
            *_runs(FIG_3, VARIANTS),
            *_runs([*FIG_4, *FIG_5, *FIG_6], COMPARED),
            *_runs(BY_ZIPF, [*COMPARED, "smallest"]),
            *_runs([BASE], ["retina-0.1", "retina-as-printed"]),
            *_runs([FINITE], ["nocache", "retina-0.1"]),
        ]
    return Experiment(build, grid, seeds=3, measure=measure, tables=["slots"], keep_requests=False)


def _runs(setups: Iterable[Setup], names: Iterable[str]) -> list[dict[str, Any]]:
    return [{"policy": list(names), **setup._asdict()} for setup in setups]
