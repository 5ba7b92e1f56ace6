"""Queueing laws and Che's approximation.

Successive requests are correlated, so the standard error comes from the means of 30 long batches. A right
engine is within four standard errors for all but one seed in 2,500 (Student's t, 29 degrees of freedom).
"""

import numpy as np
import pytest
from scipy.optimize import brentq

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache
from tests.support import link, one_cell

BATCHES = 30
REQUESTS = 40_000
MIXES = {"equal": ([2], [1]), "mixed": ([1, 11], [0.9, 0.1])}
"""Sizes and their chances. Each has a mean of 2 bytes."""
ARRIVALS = 0.25
"""Requests a second, which load a link of 1 B/s by half."""


def assert_mean(samples, expected, precision):
    """`precision` caps the relative standard error, so that a noisy run cannot pass by being noisy."""
    means = [batch.mean() for batch in np.array_split(np.asarray(samples, dtype=float), BATCHES)]
    error = np.std(means, ddof=1) / np.sqrt(BATCHES)
    assert error < precision * expected
    assert np.mean(means) == pytest.approx(expected, abs=4 * error)


def poisson_run(run, network, mix):
    sizes, chances = MIXES[mix]
    workload = ncs.workloads.Poisson(ncs.Catalog(sizes), chances, ARRIVALS)
    return run(network, workload, NoCache(), duration=REQUESTS / ARRIVALS, warmup=500)


@pytest.mark.parametrize("mix", MIXES)
def test_a_fifo_link_follows_pollaczek_khinchine(run, mix):
    sizes, chances = map(np.array, MIXES[mix])
    load = ARRIVALS * (sizes @ chances)
    expected = sizes @ chances + ARRIVALS * (sizes**2 @ chances) / (2 * (1 - load))
    result = poisson_run(run, one_cell(backhaul=link(1, queue="fifo")), mix)
    assert_mean(result.requests.latency, expected, precision=0.03)

    backhaul = result.links[result.links.kind == "backhaul"]
    assert_mean(backhaul.utilisation[:90], load, precision=0.015)
    assert_mean(backhaul.queue_length[:90], ARRIVALS * expected, precision=0.04)  # Little's law.


@pytest.mark.parametrize("mix", MIXES)
def test_a_shared_link_stretches_every_size_alike(run, mix):
    requests = poisson_run(run, one_cell(backhaul=link(1)), mix).requests
    assert_mean(requests.latency, 2 / (1 - 0.5), precision=0.03)
    for size in MIXES[mix][0]:
        assert_mean(requests.latency[requests["size"] == size], size / (1 - 0.5), precision=0.03)


def test_store_and_forward_shared_links_in_a_row_add_up(run):
    network = one_cell(0, link(1), link(1.25), core=link(2), forwarding="store-and-forward")
    expected = sum(2 / speed / (1 - ARRIVALS * 2 / speed) for speed in (2, 1, 1.25))
    assert_mean(poisson_run(run, network, "mixed").requests.latency, expected, precision=0.03)


def test_lru_hits_as_che_predicts(run):
    chances = np.arange(1, 100_001) ** -0.8
    chances /= chances.sum()
    lifetime = brentq(lambda time: -np.expm1(-chances * time).sum() - 1000, 1, 1e6)
    expected = chances @ -np.expm1(-chances * lifetime)
    assert expected == pytest.approx(0.2043, abs=0.00005)

    workload = ncs.workloads.Poisson(ncs.Catalog.equal(100_000, 1), ncs.Zipf(0.8), rate=1)
    result = run(one_cell(1000), workload, LRU(), duration=205_000, warmup=5000)
    assert_mean(result.requests.outcome == "hit", expected, precision=0.007)
