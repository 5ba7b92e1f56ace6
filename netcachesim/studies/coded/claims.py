"""The paper's claims, each with the rule that judges it.

Its text gives no numbers, so its words are read as gains in size units served, over the last third of a run.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.studies.coded.runs import Runs
from netcachesim.studies.coded.setups import (
    AS_PRINTED,
    BASE,
    DENSE,
    DISJOINT,
    EARLY,
    FIFTY,
    FINITE,
    FLAT,
    GIVEN,
    JOINT,
    KNOWN,
    LEARNING,
    LOCALS,
    ORDERED,
    SPARSE,
    UNCODED_KNOWN,
    Setup,
)
from netcachesim.studies.study import NOT_RUN, Claim
from netcachesim.studies.verdicts import Case, judge

CLOSE = 2
"""Rewards within so many % are "almost identical" or "close", and an advantage beyond it is "clear"."""
SETTLED = 95
"""A scheme has converged once it serves so many % of what it will in the end."""
ALIKE = 10
"""Two stations' estimates are "almost identical" if they differ over less than so many % of the demand."""
_NO_LESS = -1e-6


def claims(results: Results) -> Iterator[Claim]:
    """A verdict on each claim, in the paper's order, and then on its ranking beyond its own set-up."""
    runs = Runs(results)
    for section in (_relaxation, _fig_2, _fig_3, _fig_4, _beyond):
        for claim in section(runs):
            unusual = claim.verdict != NOT_RUN and runs.slots != BASE.slots
            yield claim._replace(measured=claim.measured + f" Runs of {runs.slots:,} slots." * unusual)


def _leads(runs: Runs, setup: Setup, first: str = JOINT, seconds: Iterable[str] = LOCALS) -> list[Case]:
    return [Case(f"{first} over {second}", estimate(runs.gain(first, second, setup))) for second in seconds]


def _gains(claim: str, paper: str, setup: Setup, cases: Iterable[Case]) -> Claim:
    return judge(claim, paper, f"Gain in %, at {setup}", cases)


def _close(cases: Iterable[Case]) -> list[Case]:
    return [case._replace(low=-CLOSE, high=CLOSE) for case in cases]


def _less_replication(runs: Runs, claim: str, setup: Setup) -> Claim:
    joint = runs.figure(JOINT, setup, "replicated")
    cases = [Case(name, estimate(100 * (runs.figure(name, setup, "replicated") - joint))) for name in LOCALS]
    what = f"Bytes in users' reach that are more than they need, in points above {JOINT}, at {setup}"
    return judge(claim, "minimal replication", what, cases)


def _relaxation(runs: Runs) -> Iterator[Claim]:
    gain = estimate(runs.gain(KNOWN[0], UNCODED_KNOWN, BASE, "expected_bytes"))
    cases = [Case(f"{KNOWN[0]} over {UNCODED_KNOWN}, in expectation", gain, _NO_LESS)]
    yield _gains("Section IV: the coded optimum is no worse than the uncoded", "an improvement", BASE, cases)


def _fig_2(runs: Runs) -> Iterator[Claim]:
    def settled(learner: str, known: str) -> Case:
        # Each is set against known popularity in the same slots, which takes out the luck of the requests.
        early, late = (100 + runs.gain(learner, known, BASE, c) for c in ("served_early", "served_late"))
        return Case(learner, estimate(100 * early / late), SETTLED)

    what = f"Reward in slots {EARLY.start + 1} to {EARLY.stop}, in % of the final; must be over {SETTLED}"
    yield judge("Fig. 2: the schemes converge quickly", "quickly", what, map(settled, LEARNING, KNOWN))
    claim = "Fig. 2: joint coded placement beats both local schemes"
    yield _gains(claim, "outperforms", BASE, _leads(runs, BASE))
    clear = [case._replace(low=CLOSE) for case in _leads(runs, BASE)]
    yield _gains(f"Fig. 2: that advantage is clear (over {CLOSE} %)", "a clear advantage", BASE, clear)
    for reading, setup, scheme in (
        ("with the 50 files of the text", FIFTY, JOINT),
        ("with γ given", GIVEN, JOINT),
        ("with the ordered LP and a macro term", BASE, ORDERED),
        ("with Algorithm 1 and LP (10) as printed", BASE, AS_PRINTED),
    ):
        yield _gains(f"{claim}, {reading}", "outperforms", setup, _leads(runs, setup, scheme))
    yield _less_replication(runs, "Fig. 2: joint placement replicates less where caches share users", BASE)


def _fig_3(runs: Runs) -> Iterator[Claim]:
    local = LOCALS[0]
    same = _close(_leads(runs, DISJOINT, seconds=[local]))
    yield _gains(
        "Fig. 3: with no shared users the joint scheme is the local one", "decoupled", DISJOINT, same
    )
    fall = estimate(runs.gain(JOINT, local, BASE) - runs.gain(JOINT, local, SPARSE))
    what = f"Fall in its gain from degree {BASE.degree:g} to {SPARSE.degree:g}, in points"
    claim = "Fig. 3: the joint scheme's advantage shrinks when sparse"
    yield judge(claim, "diminishes", what, [Case(f"over {local}", fall)])
    claim = f"Fig. 3: when sparse, the rewards are alike (within {CLOSE} %)"
    yield _gains(claim, "almost identical", SPARSE, _close(_leads(runs, SPARSE)))
    edge = [case for name in LOCALS for case in _leads(runs, SPARSE, name, [JOINT])]
    yield _gains("Fig. 3: when sparse, local learning has an edge", "an edge", SPARSE, edge)
    loss = estimate(runs.gain(KNOWN[0], KNOWN[1], SPARSE) - runs.gain(JOINT, local, SPARSE))
    yield judge(
        "Fig. 3: when sparse, learning costs the joint scheme more than the local one",
        "falsely optimistic estimates",
        f"Its gain with known popularity less its gain with learning, in points, at {SPARSE}",
        [Case(f"over {local}", loss)],
    )


def _fig_4(runs: Runs) -> Iterator[Claim]:
    yield judge(
        "Fig. 4: when dense, the stations' estimates are alike",
        "almost identical",
        f"Total variation between two stations' estimates, in %, at {DENSE}; must be under {ALIKE}",
        (Case(n, estimate(100 * runs.figure(n, DENSE, "disagreement")), _NO_LESS, ALIKE) for n in LEARNING),
    )
    claim = f"Fig. 4: when dense, the joint and local schemes are close (within {CLOSE} %)"
    yield _gains(claim, "close", DENSE, _close(_leads(runs, DENSE)))
    yield _gains("Fig. 4: when dense, the joint scheme is ahead", "an advantage", DENSE, _leads(runs, DENSE))
    yield _less_replication(runs, "Fig. 4: when dense, joint placement replicates less", DENSE)


def _beyond(runs: Runs) -> Iterator[Claim]:
    for change, setup in (("a flatter popularity", FLAT), ("that popularity and a finite backhaul", FINITE)):
        claim = f"Beyond the paper: the joint scheme is ahead with {change}"
        yield _gains(claim, "not studied", setup, _leads(runs, setup))
