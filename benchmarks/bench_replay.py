"""One LRU cache on ideal links, from an oracleGeneral file to a summary, beside libcachesim."""

import tempfile
from pathlib import Path

import libcachesim
import numpy as np
from cells import race

import netcachesim as ncs

REQUESTS, SIZE = 10_000_000, 1000
RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])


def write_trace(path, contents):
    """Zipf 0.8, with ids that say nothing of popularity."""
    rng, records = np.random.default_rng(0), np.empty(REQUESTS, RECORD)
    ids = rng.integers(2**62, size=contents, dtype=np.uint64)
    records["id"] = rng.choice(ids, REQUESTS, p=ncs.Zipf(0.8).probabilities(contents))
    records["time"], records["size"], records["next"] = np.arange(REQUESTS) // 100, SIZE, -1
    records.tofile(path)


def theirs(path, cache):
    reader = libcachesim.TraceReader(str(path), libcachesim.TraceType.ORACLE_GENERAL_TRACE)
    miss_ratio, _ = libcachesim.LRU(cache, hashpower=16).process_trace(reader)
    return REQUESTS, 1 - miss_ratio


def ours(path, cache):
    net = ncs.Network()
    net.add_station("cache", cache)
    scenario = ncs.Scenario(net, ncs.workloads.Replay(ncs.read_requests(path)), ncs.policies.LRU())
    return tuple(scenario.run(keep_requests=False).summary[["requests", "hit_ratio"]])


def compare(path, contents, cached):
    write_trace(path, contents)
    race(
        f"10 million requests for {contents:,} contents, and room for {cached:,}",
        {
            "libcachesim": lambda: theirs(path, cached * SIZE),
            "netcachesim": lambda: ours(path, cached * SIZE),
        },
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        for contents, cached in ((100_000, 1_000), (1_000_000, 100_000)):
            compare(Path(folder) / "trace.oracleGeneral.bin", contents, cached)


if __name__ == "__main__":
    main()
