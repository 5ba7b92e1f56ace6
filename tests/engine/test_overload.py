"""The warning that latency has no steady state."""

import pytest

import netcachesim as ncs
from netcachesim.errors import OverloadWarning
from netcachesim.policies import NoCache
from tests.support import link, one_cell, viewers


def poisson(load):
    return ncs.workloads.Poisson(ncs.Catalog.equal(10, 1), ncs.Zipf(0), load)


@pytest.mark.parametrize("queue", ["fifo", "shared"])
@pytest.mark.parametrize(("load", "warmup"), [(1.1, 0), (1.1, 3000), (50, 0)])
def test_a_link_with_more_than_it_can_carry_is_named(run, queue, load, warmup):
    duration = 5000 if load < 2 else 20
    with pytest.warns(OverloadWarning, match="macro -> a is overloaded"):
        result = run(
            one_cell(0, link(1, queue=queue)), poisson(load), NoCache(), duration=duration, warmup=warmup
        )
    assert len(result.warnings) == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_busy_link_that_keeps_up_is_not(run, seed):
    assert not run(one_cell(0, link(1)), poisson(0.9), NoCache(), seed, duration=3000).warnings


def test_viewers_wait_for_a_saturated_link_and_so_cannot_overload_it(run):
    result = run(one_cell(0, link(1, queue="fifo"), users=30), viewers(), NoCache(), duration=5000)
    assert result.links.query("link == 'macro -> a'").utilisation.median() == pytest.approx(1)
    assert not result.warnings
