"""Exact figures from other simulators, on real traces."""

from functools import cache

import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, by_name
from tests.support import link, one_cell

CLOUD, CMU = "cloudPhysicsIO.oracleGeneral.bin", "CMU_dataset.csv"
CACHES = {CLOUD: ["128 MiB", "256 MiB", "512 MiB", "1024 MiB"], CMU: ["1 MB", "5 MB", "20 MB"]}
REQUESTS = {CLOUD: 113_872, CMU: 65_534}
MISSES = {
    (CLOUD, "lru"): [93374, 89783, 81722, 71704],
    (CLOUD, "fifo"): [93403, 89386, 84025, 72140],
    (CLOUD, "lfu"): [91699, 86720, 76707, 64376],
    (CMU, "lru"): [25237, 16339, 9282],
    (CMU, "fifo"): [28231, 17940, 11484],
    (CMU, "lfu"): [20506, 14930, 5897],
}
"""From libCacheSim 0.3.5, with a cold start."""


@pytest.fixture(scope="module")
def trace(data):
    return cache(lambda name: ncs.workloads.Replay(ncs.read_requests(data / "requests" / name)))


@pytest.mark.parametrize(
    ("name", "policy", "size", "misses"),
    [(*key, *pair) for key, row in MISSES.items() for pair in zip(CACHES[key[0]], row, strict=True)],
)
def test_misses_match_libcachesim(run, trace, name, policy, size, misses):
    summary = run(one_cell(size), trace(name), by_name(policy), keep_requests=False).summary
    assert (summary.misses, summary.hits) == (misses, REQUESTS[name] - misses)


@pytest.mark.parametrize(
    ("round_trip", "latency", "counts"),
    [(1, 2879, [2121, 0, 2879]), (10, 33344, [1322, 867, 2811]), (100, 418326, [248, 2185, 2567])],
)
def test_delayed_hits_match_atre_et_al(run, trace, round_trip, latency, counts):
    """The figures are from the simulator of "Caching with Delayed Hits", SIGCOMM 2020."""
    result = run(one_cell(12, link(delay=round_trip / 2)), trace("delayed_hits_trace.csv"), LRU())
    assert result.requests.latency.sum() == latency
    assert result.summary[["hits", "delayed_hits", "misses"]].tolist() == counts
