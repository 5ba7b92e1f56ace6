"""The set-ups of the paper, and what is measured in each run."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

from netcachesim import policies
from netcachesim.errors import number, one_of, whole_number
from netcachesim.experiments import Experiment
from netcachesim.model.catalog import Catalog
from netcachesim.model.link import Link
from netcachesim.model.network import Network
from netcachesim.model.popularity import Zipf
from netcachesim.policies.coded import ZipfUCB
from netcachesim.results import Result
from netcachesim.scenario import Scenario
from netcachesim.streams import stream
from netcachesim.studies.coded.watched import Watched
from netcachesim.units import parse_rate, positive

IDEAL = "ideal"
STATIONS, USERS, CACHE, SIZES = 5, 30, 30, (1, 3, 5, 7, 9)
UNIT, SLOT_LENGTH = 10e6, 60
"""The paper has no units. These matter only with a finite backhaul."""
EARLY = range(20, 40)
"""The slots, counted from 0, in which "converges quickly" is judged."""


class Setup(NamedTuple):
    """The parameters of `build` but the policy. The defaults are those of the paper's Fig. 2."""

    backhaul: str = IDEAL
    zipf: float = 2
    degree: float = 2
    contents: int = 30
    exponent: str = "estimated"
    slots: int = 240

    def __str__(self) -> str:
        words = [f"Zipf {self.zipf:g}", f"degree {self.degree:g}"]
        if self.contents != BASE.contents:
            words.append(f"{self.contents} contents")
        if self.exponent != BASE.exponent:
            words.append(f"γ {self.exponent}")
        if self.backhaul != IDEAL:
            words.append(f"backhaul {self.backhaul}")
        return ", ".join(words)


BASE = Setup()
SPARSE, DENSE, DISJOINT = Setup(degree=1.1), Setup(degree=4.7), Setup(degree=1)
PAPERS = (SPARSE, BASE, DENSE)
FLAT = Setup(zipf=0.8)
"""At Zipf 2 one cache serves most of the demand, which leaves little to gain. Here it does not."""
FINITE = FLAT._replace(backhaul="10 Mb/s")
"""A whole cache takes four slots to fill."""
FIFTY, GIVEN = Setup(contents=50), Setup(exponent="given")

JOINT, LOCALS = "joint-coded", ("local-coded", "local-uncoded")
LEARNING = (JOINT, *LOCALS)
KNOWN = tuple(f"{name}-known" for name in LEARNING)
ORDERED, AS_PRINTED = "joint-coded-ordered", "joint-coded-as-printed"
UNCODED_KNOWN = "joint-uncoded-known"


def build(
    policy: str,
    backhaul: str,
    zipf: float,
    degree: float,
    contents: int,
    exponent: str,
    slots: int,
    seed: int,
) -> Scenario:
    """Five stations with overlapping cells. Misses come straight from the macro.

    Args:
        policy: A name from `netcachesim list`.
        backhaul: A rate, or "ideal". It carries only fills.
        zipf: The exponent of the popularity (γ).
        degree: How many stations a user reaches, on average.
        contents: How many there are.
        exponent: Whether the learner's γ is "estimated" or "given".
        slots: How many slots to run.
        seed: Draws the sizes, and who reaches whom.
    """
    rate = None if backhaul == IDEAL else positive(parse_rate, backhaul, f'backhaul ("{IDEAL}", or a rate)')
    network = overlapping_cells(number("degree", degree, 1, STATIONS), Link(rate=rate), seed)
    sizes = stream(seed, "sizes").choice(SIZES, whole_number("contents", contents, 1))
    workload = Watched(Catalog(sizes * UNIT), Zipf(number("zipf", zipf)), slot_length=SLOT_LENGTH)

    scheme, given = policies.by_name(policy), one_of("exponent", exponent, ("estimated", "given")) == "given"
    if isinstance(scheme, policies.Periodic) and isinstance(scheme.learner, ZipfUCB):
        scheme.learner.size_unit, scheme.learner.zipf = UNIT, zipf if given else None
    return Scenario(network, workload, scheme, max_slots=whole_number("slots", slots, 1))


def overlapping_cells(degree: float, backhaul: Link, seed: int) -> Network:
    """Homes go round in turn, and a user reaches each other station by chance."""
    network, names = Network(misses="direct"), [f"s{n}" for n in range(STATIONS)]
    for name in names:
        network.add_station(name, cache=CACHE * UNIT, backhaul=backhaul)
    near = stream(seed, "reach").random((USERS, STATIONS)) < (degree - 1) / (STATIONS - 1)
    for user, row in enumerate(near):
        home = names[user % STATIONS]
        others = [name for name, is_near in zip(names, row, strict=True) if is_near and name != home]
        network.add_users(1, [home, *others])
    return network


def served(slots: pd.DataFrame) -> pd.Series[float]:
    """The paper's reward, by slot: size units served from caches."""
    return (slots.byte_hit_ratio * slots.bytes / UNIT).groupby(slots.slot).sum()


def measure(result: Result) -> dict[str, float]:
    """The further columns of the summary, in size units a slot. "Late" is the last third of the run."""
    reward = served(result.slots)
    late = len(reward) * 2 // 3
    return {
        "served": reward.mean(),
        "served_early": reward.iloc[EARLY.start : EARLY.stop].mean() if late >= EARLY.stop else math.nan,
        "served_late": reward.iloc[late:].mean(),
        "filled_late": result.slots.fill_bytes[result.slots.slot >= late].sum() / UNIT / (len(reward) - late),
    }


def experiment(full: bool) -> Experiment:
    """The paper's three figures and the timed variant, or with `full` each way to read the paper as well."""
    grid = _runs([*PAPERS, FLAT, FINITE], LEARNING)
    if full:
        grid += [
            *_runs([*PAPERS, FLAT], KNOWN),
            *_runs([FIFTY, GIVEN], LEARNING),
            *_runs([DISJOINT], LEARNING[:2]),
            *_runs([BASE], [ORDERED, AS_PRINTED]),
            *_runs([BASE], [UNCODED_KNOWN]),
            *_runs([BASE, FLAT], [f"{ORDERED}-known"]),
        ]
    return Experiment(
        build, grid, seeds=12 if full else 4, measure=measure, tables=["slots"], keep_requests=False
    )


def _runs(setups: Iterable[Setup], names: Iterable[str]) -> list[dict[str, Any]]:
    return [{"policy": list(names), **setup._asdict()} for setup in setups]
