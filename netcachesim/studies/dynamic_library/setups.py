"""The set-ups of the paper, and what is measured in each run."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from netcachesim import policies
from netcachesim.errors import one_of, whole_number
from netcachesim.experiments import Experiment
from netcachesim.model.catalog import Catalog
from netcachesim.model.channel import RadioChannel
from netcachesim.model.link import Link
from netcachesim.model.network import Network
from netcachesim.results import Result
from netcachesim.scenario import Scenario
from netcachesim.units import parse_rate, positive
from netcachesim.workloads import ChangingLibrary

IDEAL = "ideal"
UNIT, SLOT_LENGTH = 10e6, "1 min"
"""The paper gives neither a unit of size nor a slot length. They matter only where links have rates."""
RATES = {"eq4": "rates of eq. 4", "equal": "every rate 1"}


class Setup(NamedTuple):
    """The parameters of `build` but the policy. The defaults are the paper's section IV."""

    rates: str = "eq4"
    entry: str = "top"
    retire: str = "fewest"
    shift: int = 2
    initial: int = 100
    births: int = 3
    backhaul: str = IDEAL
    radio: str = IDEAL
    slots: int = 1000

    @property
    def label(self) -> str:
        """The rates, and whatever else differs from the paper's Fig. 3."""
        changes = [f"{k} {v}" for k, v in self._asdict().items() if k != "rates" and v != getattr(Setup(), k)]
        return ", ".join([RATES[self.rates], *changes])


FIG_3 = (Setup(), Setup(rates="equal"))
"""Eq. 4 gives one user most of the rate, so each figure is also run with every rate 1."""
FIG_4 = tuple(tuple(setup._replace(initial=count) for count in (100, 200, 400)) for setup in FIG_3)
FIG_5 = tuple(tuple(setup._replace(initial=200, births=n) for n in (1, 2, 3, 4, 6)) for setup in FIG_3)
RANDOM_ENTRY = Setup(rates="equal", entry="random")
ALIKE = Setup(rates="equal", shift=0, retire="stalest")
"""Everybody wants the newest contents, which is when uploads should pay."""
TIMED = Setup(rates="equal", backhaul="30 Mb/s", radio="50 Mb/s")
"""Users ask for about 25 Mb/s, so the backhaul could only just do without a cache."""

KNOWN, PROPOSED, NO_UPLOADS = "library-known", "user-aided", "user-aided-no-uploads"
BANDITS, RANDOM = ("library-cucb", "library-ucb"), "library-random"
BENCHMARKS = (*BANDITS, RANDOM)
PAPERS = (KNOWN, PROPOSED, *BENCHMARKS)
COMPARED = (KNOWN, PROPOSED, NO_UPLOADS, *BENCHMARKS)


def build(
    policy: str,
    rates: str,
    entry: str,
    retire: str,
    shift: int,
    initial: int,
    births: int,
    backhaul: str,
    radio: str,
    slots: int,
    seed: int,
) -> Scenario:
    """One cell of 8 users, with room for 15 units. Each content is 1 or 2 units.

    Args:
        policy: A name from `netcachesim list`.
        rates: What weights the utility: "eq4" or "equal".
        entry: A newborn's rank: "top" or "random".
        retire: "fewest" requests, or "stalest".
        shift: Ranks between the favourites of one user and the next.
        initial: The library's first size (F). It grows by 50 at most.
        births: How many contents are born every third slot.
        backhaul: A rate, or "ideal".
        radio: A rate, or "ideal".
        slots: How many slots to run.
        seed: Draws the sizes.
    """
    network = Network()
    network.add_station("cell", 15 * UNIT, backhaul=_link("backhaul", backhaul), radio=_link("radio", radio))
    network.add_users(8, stations=["cell"])

    initial, slots = whole_number("initial", initial, 1), whole_number("slots", slots, 1)
    count = initial + whole_number("births", births) * (slots // 3)
    library = ChangingLibrary(
        Catalog(UNIT * Catalog.uniform(count, 1, 2, seed).sizes),
        initial=initial,
        limit=initial + 50,
        births=births,
        entry=entry,
        retire=retire,
        shift=shift,
        channel=RadioChannel() if one_of("rates", rates, RATES) == "eq4" else None,
        unit=UNIT,
        slot_length=SLOT_LENGTH,
    )
    return Scenario(network, library, policies.by_name(policy), max_slots=slots)


def _link(name: str, rate: str) -> Link:
    return Link(None if rate == IDEAL else positive(parse_rate, rate, f'{name} ("{IDEAL}", or a rate)'))


def measure(result: Result) -> dict[str, float]:
    """The further columns of the summary: the utility in the first and last fifths, and uploads a slot."""
    utility, events = result.slots.utility, result.events
    fifth = max(len(utility) // 5, 1)
    return {
        "early_utility": utility.iloc[:fifth].mean(),
        "late_utility": utility.iloc[-fifth:].mean(),
        "uploads_mean": events["items"][events.event == "upload"].sum() / len(utility),
    }


def experiment(full: bool) -> Experiment:
    """Fig. 3, a set-up that suits uploads and one with timed links; with `full`, Figs. 4 and 5 as well."""
    grid = _runs([*FIG_3, ALIKE, TIMED], COMPARED)
    if full:
        grid += [
            *_runs([RANDOM_ENTRY], COMPARED),
            *_runs(FIG_3, ["user-aided-as-printed"]),
            *_runs(FIG_3[1:], ["oracle"]),
            *_runs([setup for row in (*FIG_4, *FIG_5) for setup in row], PAPERS),
        ]
    return Experiment(build, grid, seeds=5, measure=measure, tables=["slots"], keep_requests=False)


def _runs(setups: Iterable[Setup], names: Iterable[str]) -> list[dict[str, Any]]:
    return [{"policy": list(names), **setup._asdict()} for setup in setups]
