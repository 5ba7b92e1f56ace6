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
    (CLOUD, "sieve"): [91699, 86720, 76707, 64376],
    (CLOUD, "belady"): [79256, 70724, 61594, 48974],
    (CLOUD, "s3fifo"): [90117, 80915, 72191, 56045],
    (CLOUD, "arc"): [90252, 85861, 74297, 64772],
    (CLOUD, "gdsf"): [89070, 84750, 70490, 58721],
    (CMU, "s3fifo"): [18448, 8587, 1831],
    (CMU, "arc"): [20801, 14763, 8252],
    (CMU, "gdsf"): [14520, 5402, 1409],
    (CMU, "sieve"): [21791, 15490, 7790],
    (CMU, "belady"): [16417, 13378, 5518],
    (CMU, "lru"): [25237, 16339, 9282],
    (CMU, "fifo"): [28231, 17940, 11484],
    (CMU, "lfu"): [20506, 14930, 5897],
}
"""From libCacheSim 0.3.5, with a cold start."""
WITHIN = {"arc": 0.017, "gdsf": 0.002}
"""Of the miss ratio, for the rules that have variants."""


@pytest.fixture(scope="module")
def trace(data):
    return cache(lambda name: ncs.workloads.Replay(ncs.read_requests(data / "requests" / name)))


@pytest.mark.parametrize(
    ("name", "policy", "size", "misses"),
    [(*key, *pair) for key, row in MISSES.items() for pair in zip(CACHES[key[0]], row, strict=True)],
)
def test_misses_match_libcachesim(run, trace, name, policy, size, misses):
    summary = run(one_cell(size), trace(name), by_name(policy), keep_requests=False).summary
    assert abs(summary.misses - misses) <= WITHIN.get(policy, 0) * REQUESTS[name]
    assert summary.misses + summary.hits == REQUESTS[name]


@pytest.mark.parametrize(
    ("round_trip", "latency", "counts"),
    [(1, 2879, [2121, 0, 2879]), (10, 33344, [1322, 867, 2811]), (100, 418326, [248, 2185, 2567])],
)
def test_delayed_hits_match_atre_et_al(run, trace, round_trip, latency, counts):
    """The figures are from the simulator of "Caching with Delayed Hits", SIGCOMM 2020."""
    result = run(one_cell(12, link(delay=round_trip / 2)), trace("delayed_hits_trace.csv"), LRU())
    assert result.requests.latency.sum() == latency
    assert result.summary[["hits", "delayed_hits", "misses"]].tolist() == counts
