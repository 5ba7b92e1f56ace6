"""The study's verdicts on figures made by hand, and a short real run."""

import pytest

from netcachesim import studies
from netcachesim.experiments import Results
from netcachesim.experiments.runs import Outcome
from netcachesim.studies.dynamic_library.setups import COMPARED, FIG_3, FIG_4, FIG_5, Setup, build

STUDY = studies.by_name("dynamic-library")
LEVELS = dict(zip(COMPARED, (100, 90, 85, 70, 60, 40), strict=True))


def as_the_paper_says(policy, setup):
    """The utility over the whole run, and its rise from the first fifth to the last."""
    pace = {"library-cucb": 3, "library-ucb": 3}.get(policy, 1)
    burden = setup.initial / 100 - 1 + {1: -0.2, 2: -0.1, 3: 0, 4: 2, 6: 3}[setup.births]
    return LEVELS[policy] - pace * burden, {"library-known": 0, "user-aided": 4}.get(policy, -4)


def the_opposite(policy, setup):
    utility, rise = as_the_paper_says(policy, setup)
    return 200 - utility, -rise


def verdicts(model):
    outcomes = []
    for setup in dict.fromkeys([*FIG_3, *sum(FIG_4 + FIG_5, ())]):
        for policy in COMPARED:
            utility, rise = model(policy, setup)
            for seed, luck in enumerate((1, 3, 7)):
                figures = {"utility": utility, "early_utility": utility, "late_utility": utility + rise}
                figures = {name: luck * figure for name, figure in figures.items()}
                labels = {"policy": policy, **setup._asdict()}
                outcomes.append(Outcome(labels, seed, figures | {"hit_ratio": utility / 200}))
    return {claim.claim: claim for claim in STUDY.claims(Results(outcomes)) if claim.claim.startswith("Fig")}


def test_every_claim_holds_on_figures_that_follow_the_paper():
    claims = verdicts(as_the_paper_says)
    assert {claim.verdict for claim in claims.values()} == {"holds"}
    assert "user-aided-no-uploads: 5.0 ± 0.0" in claims["Fig. 3: users' uploads bring a gain"].measured


def test_every_claim_can_fail():
    def random_suffers_most(policy, setup):
        utility, rise = the_opposite(policy, setup)
        return utility + (setup.initial / 10 if policy == "library-random" else 0), rise

    assert {claim.verdict for claim in verdicts(random_suffers_most).values()} == {"fails"}


def test_the_set_up_is_the_papers():
    scenario = build("user-aided", **Setup()._asdict(), seed=0)
    workload = scenario.workload
    assert set(workload.catalog.sizes / workload.unit) == {1, 2}
    assert (len(scenario.network.users), scenario.max_slots) == (8, 1000)
    assert len(workload.catalog) == 100 + 3 * len(range(3, 1000, 3))


@pytest.mark.parametrize("policies", [["library-known", "library-random"], ["lru"]])
def test_a_short_run_gives_a_table_claims_and_plots_whichever_policies_it_has(policies):
    settings = {"slots": [12], "policy": policies, "rates": ["equal"], "shift": [2], "retire": ["fewest"]}
    results = STUDY.experiment(False).changed(settings, seeds=2).run(jobs=1)
    assert STUDY.table(results).policy.tolist() == 2 * policies
    assert set(STUDY.plots(results)) == {"utility-by-slot", "timed-links"}
    judged = [claim for claim in STUDY.claims(results) if claim.verdict != "not run"]
    assert bool(judged) == (policies != ["lru"])
    assert all("Runs of 12 slots" in claim.measured for claim in judged)
