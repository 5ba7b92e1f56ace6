"""The paper's claims, each with the rule that judges it.

"Better" is a difference above zero. The paper's gains in "%" are read as points of its own metric, the mean
of each slot's hit ratio.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import Estimate, estimate
from netcachesim.studies.retina.runs import Runs
from netcachesim.studies.retina.setups import (
    ADAPTING,
    BASE,
    COMPARED,
    EARLY_HOURS,
    EARLY_SLOTS,
    FIG_2,
    FIG_3,
    FIG_4,
    FIG_5,
    FIG_6,
    RIVALS,
    Setup,
)
from netcachesim.studies.study import NOT_RUN, Claim
from netcachesim.studies.verdicts import Case, judge, weakest

CLOSE = 2
"""Points within which two hit ratios are alike: half the least gain that the paper reports."""
CLOSE_SHARE = 5
"""The same for a share of the final hit ratio: 2 points of about 40."""

_WHOLE_RUN = "slot_hit_ratio"
_EARLY = {
    "by slot count": ("early_slots_hit_ratio", f"{EARLY_SLOTS} slots"),
    "by simulated time": ("early_hours_hit_ratio", f"{EARLY_HOURS} h"),
}
_SETTLED = f"the share of its final hit ratio that a scheme averages over {EARLY_SLOTS} slots, in points"
_UCB_RIVALS = ("cfaud", "ucb-cs")


def claims(results: Results) -> Iterator[Claim]:
    """A verdict on each claim, in the paper's order."""
    runs = _Judge(results)
    longest = runs.summary.slots.max()
    for section in (_overall, _fig_2, _overhead, _fig_3, _fig_4, _fig_5, _fig_6):
        for claim in section(runs):
            if claim.verdict != NOT_RUN and longest != BASE.slots:
                note = f" Runs of {longest:,} slots, not the paper's {BASE.slots:,}."
                claim = claim._replace(measured=claim.measured + note)
            yield claim


class _Judge(Runs):
    """Figures in points, by slots and seed, so that a difference pairs runs of one length and one seed."""

    def hits(self, policy: str, setup: Setup, column: str = _WHOLE_RUN) -> pd.Series[float]:
        return 100 * self.figure(policy, setup, column)

    def settled(self, policy: str, setup: Setup) -> pd.Series[float]:
        """How fast a scheme trains, whatever level it ends at."""
        early = self.hits(policy, setup, "early_slots_hit_ratio")
        return early / self.figure(policy, setup, "late_hit_ratio")

    def lead(self, first: str, second: str, setup: Setup, column: str = _WHOLE_RUN) -> Estimate | None:
        return _over_seeds(self.hits(first, setup, column) - self.hits(second, setup, column))

    def mean_lead(self, first: str, second: str, setups: Sequence[Setup]) -> Estimate | None:
        """Over those of the set-ups that were run."""
        leads = [(self.hits(first, setup) - self.hits(second, setup)).dropna() for setup in setups]
        found = [lead for lead in leads if len(lead)]
        return _over_seeds(pd.concat(found, axis=1).mean(axis=1, skipna=False)) if found else None

    def beats(
        self, firsts: Sequence[str], seconds: Sequence[str], setups: Sequence[Setup], column: str = _WHOLE_RUN
    ) -> list[Case]:
        """A case for each set-up: that each of `firsts` leads each of `seconds`."""

        def case(first: str, second: str, setup: Setup) -> Case:
            return Case(f"{_named(setup)}, {first} over {second}", self.lead(first, second, setup, column))

        return [weakest([case(*pair, setup) for pair in product(firsts, seconds)]) for setup in setups]

    def rises(self, setups: Sequence[Setup]) -> list[Case]:
        return [
            Case(
                f"{policy}, up to {_named(more)}",
                _over_seeds(self.hits(policy, more) - self.hits(policy, less)),
            )
            for policy, (less, more) in product(COMPARED, pairwise(setups))
        ]


def _over_seeds(figures: pd.Series[float]) -> Estimate | None:
    """The estimate from the longest runs that have the figure."""
    figures = figures.dropna()
    lengths = figures.index.get_level_values("slots")
    return estimate(figures[lengths == lengths.max()])


def _named(setup: Setup) -> str:
    if setup.share:
        return f"Zipf {setup.zipf:g}, share {setup.share:g}"
    if setup.cache != BASE.cache:
        return f"cache {setup.cache}"
    return f"{setup.users} users" + ("" if setup.zipf == BASE.zipf else f", Zipf {setup.zipf:g}")


def _alike(case: Case, within: float = CLOSE) -> Case:
    return case._replace(low=-within, high=within)


def _led(claim: str, paper: str, cases: Iterable[Case]) -> Claim:
    return judge(claim, paper, "Lead in points", cases)


def _lead_over_cfaud(runs: _Judge, claim: str, points: int, setups: Sequence[Setup]) -> Claim:
    """Two parts: there is a lead, and it is about as large as the paper says."""
    lead = runs.mean_lead("retina", "cfaud", setups)
    run = ", ".join(_named(setup) for setup in setups if runs.lead("retina", "cfaud", setup))
    excess = lead and lead._replace(mean=lead.mean - points)
    cases = [Case(f"Over {run}", lead), _alike(Case(f"beyond the paper's {points}", excess))]
    return _led(claim, f"{points} %", cases)


def _overall(runs: _Judge) -> Iterator[Claim]:
    yield judge(
        "Abstract: RETINA raises the hit ratio over existing schemes",
        "4 to 12 %",
        "Mean lead in the cells of Fig. 4 that were run, in points",
        (Case(rival, runs.mean_lead("retina", rival, FIG_4), 4, 12) for rival in RIVALS),
    )
    saved = {setup: 100 - runs.hits("retina", setup, "backhaul_ratio") for setup in FIG_4}
    yield judge(
        "Section III: the design cuts backhaul traffic",
        "less traffic",
        "Backhaul bytes that RETINA saves against no cache, fills counted, in %",
        (Case(_named(setup), _over_seeds(saving)) for setup, saving in saved.items()),
    )


def _fig_2(runs: _Judge) -> Iterator[Claim]:
    def against_default(cells: Iterable[Setup], column: str) -> Iterator[Case]:
        for cell in cells:
            if cell.threshold != BASE.threshold:
                default = cell._replace(threshold=BASE.threshold)
                gain = runs.hits("retina", default, column) - runs.hits("retina", cell, column)
                yield Case(f"Zipf {cell.zipf:g}, v {cell.threshold:g}", _over_seeds(gain))

    # The paper's argument is about a v that the favoured type reaches. Above that, all v act alike.
    reached = [cell for row in FIG_2[:2] for cell in row if cell.threshold <= cell.share]
    for axis, (column, span) in _EARLY.items():
        what = f"Lead of v 0.9 over the first {span}, in points"
        claim = f"Fig. 2: at Zipf 0.5 and 0.75 a higher v trains faster, {axis}"
        yield judge(claim, "v 0.9 is best", what, against_default(reached, column))
        claim = f"Fig. 2: at Zipf 1, v hardly matters, {axis}"
        yield judge(claim, "any v from 0.1 to 1", what, map(_alike, against_default(FIG_2[2], column)))

    cells = [cell for row in FIG_2 for cell in row if cell.threshold == BASE.threshold]
    yield judge(
        "Fig. 2: RETINA trains faster as requests concentrate",
        "faster",
        f"Rise in {_SETTLED}",
        (
            Case(
                f"Zipf {less.zipf:g} to {more.zipf:g}",
                _over_seeds(runs.settled("retina", more) - runs.settled("retina", less)),
            )
            for less, more in pairwise(cells)
        ),
    )


def _overhead(runs: _Judge) -> Iterator[Claim]:
    # The paper's messages add up to 2 U + 3 c items. One that grew with the catalog would pass 3 (U + c).
    def items(setup: Setup) -> Estimate | None:
        size = setup.users + runs.figure("retina", setup, "listed_mean")
        return _over_seeds(runs.figure("retina", setup, "control_items_mean") / size)

    yield judge(
        "Section IV: control messages grow as users plus cached contents",
        "O(U + c)",
        "Items sent in a slot over U + c, which must stay below 3",
        (Case(_named(setup), items(setup), 0, 3) for setup in (*FIG_4, *FIG_5)),
    )


def _fig_3(runs: _Judge) -> Iterator[Claim]:
    by_size = runs.beats(["retina"], ["t-ucb"], FIG_3) + runs.beats(["f-ucb"], ["ucb"], FIG_3)
    yield _led("Fig. 3: dividing by size raises the hit ratio", "higher", by_size)
    # Where the slot rule never fires each pair is one scheme, so speed is judged where it does.
    for axis, (column, span) in _EARLY.items():
        yield judge(
            f"Fig. 3: adaptive slots converge faster than fixed ones, {axis}",
            "faster",
            f"Lead over the first {span}, in points",
            runs.beats(["retina"], ["f-ucb"], ADAPTING, column)
            + runs.beats(["t-ucb"], ["ucb"], ADAPTING, column),
        )
    alike = map(_alike, runs.beats(["retina"], ["f-ucb"], FIG_3))
    yield _led("Fig. 3: RETINA and F-UCB have a like hit ratio", "similar", alike)
    gaps = {setup: runs.settled("retina", setup) - runs.settled("t-ucb", setup) for setup in FIG_3}
    yield judge(
        "Fig. 3: RETINA and T-UCB train about equally fast",
        "similar",
        f"RETINA's lead in {_SETTLED}",
        (_alike(Case(_named(setup), _over_seeds(gap)), CLOSE_SHARE) for setup, gap in gaps.items()),
    )
    best = runs.beats(["retina"], ["f-ucb", "t-ucb", "ucb"], FIG_3)
    yield _led("Fig. 3: RETINA has a higher hit ratio than F-UCB, T-UCB and UCB", "highest", best)


def _fig_4(runs: _Judge) -> Iterator[Claim]:
    yield _led("Fig. 4: Optimal is best", "highest", runs.beats(["oracle"], COMPARED[1:], FIG_4))
    yield _led("Fig. 4: RETINA beats its five rivals", "higher", runs.beats(["retina"], RIVALS, FIG_4))
    yield _led("Fig. 4: CFAUD is the best rival", "highest", runs.beats(["cfaud"], RIVALS[1:], FIG_4))
    yield _lead_over_cfaud(runs, "Fig. 4: RETINA's mean lead over CFAUD", 4, FIG_4)
    without = map(_alike, runs.beats(["t-ucb"], ["cfaud"], [BASE]))
    yield _led("Fig. 4: that lead comes from dividing by size", "none without it", without)
    greedy = runs.beats(_UCB_RIVALS, ["epsilon-greedy"], FIG_4)
    yield _led("Fig. 4: CFAUD and UCB-CS beat epsilon-greedy", "higher", greedy)
    smoothing = runs.beats(["retina", *_UCB_RIVALS], ["sccp"], FIG_4)
    yield _led("Fig. 4: the UCB schemes beat SCCP", "higher", smoothing)
    yield _led("Fig. 4: Myopic is worst", "lowest", runs.beats(COMPARED[1:-1], ["myopic"], FIG_4))


def _fig_5(runs: _Judge) -> Iterator[Claim]:
    yield judge("Fig. 5: a larger cache helps every scheme", "higher", "Rise in points", runs.rises(FIG_5))
    yield _led("Fig. 5: Optimal is best", "highest", runs.beats(["oracle"], COMPARED[1:], FIG_5))
    yield _led("Fig. 5: RETINA beats its five rivals", "higher", runs.beats(["retina"], RIVALS, FIG_5))
    yield _led("Fig. 5: CFAUD is the best rival", "highest", runs.beats(["cfaud"], RIVALS[1:], FIG_5))
    yield _lead_over_cfaud(runs, "Fig. 5: RETINA's mean lead over CFAUD", 4, FIG_5)


def _fig_6(runs: _Judge) -> Iterator[Claim]:
    yield judge(
        "Fig. 6: a steeper Zipf law helps every scheme", "higher", "Rise in points", runs.rises(FIG_6)
    )
    below_1 = runs.beats(["retina"], RIVALS, FIG_6[:-1])
    yield _led("Fig. 6: RETINA beats its five rivals below Zipf 1", "higher", below_1)
    yield _lead_over_cfaud(runs, "Fig. 6: RETINA's lead over CFAUD at Zipf 0", 10, FIG_6[:1])
    for rival in ("epsilon-greedy", "myopic"):
        yield _led(
            f"Fig. 6: CFAUD and UCB-CS beat {rival}", "higher", runs.beats(_UCB_RIVALS, [rival], FIG_6)
        )
    level = map(_alike, runs.beats(["retina"], ["cfaud"], FIG_6[-1:]))
    yield _led("Fig. 6: RETINA and CFAUD are level at Zipf 1", "comparable", level)
