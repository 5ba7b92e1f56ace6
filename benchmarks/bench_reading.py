"""Reading traces: CSV beside pyarrow, and how time and memory grow from 1 to 10 million rows."""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

import netcachesim as ncs

FEW, MANY, CONTENTS = 1_000_000, 10_000_000, 100_000
RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
CSV, STREAMED = ("CSV, ids are URLs", "CSV, ids are numbers"), ("oracleGeneral", "Parquet")


def write(path, form, rows):
    """Zipf 0.8, a thousand requests a second, and a size for each content."""
    rng = np.random.default_rng(0)
    asked = rng.permutation(
        np.arange(CONTENTS).repeat(rng.multinomial(rows, ncs.Zipf(0.8).probabilities(CONTENTS)))
    )
    ids, sizes = rng.integers(10**12, size=CONTENTS), rng.integers(1, 10**7, size=CONTENTS)
    names = pa.array([f"/video/{name}.mp4" for name in ids] if form == CSV[0] else ids)
    table = pa.table({"time": np.arange(rows) / 1000, "id": names.take(asked), "size": sizes[asked]})
    if form in CSV:
        pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(quoting_style="none"))
    elif form == "Parquet":
        pyarrow.parquet.write_table(table, path)
    else:
        records = np.full(rows, np.array((0, 0, 0, -1), RECORD))
        records["time"], records["id"], records["size"] = table["time"], table["id"], table["size"]
        records.tofile(path)


def with_pyarrow(path):
    return len(pc.dictionary_encode(pyarrow.csv.read_csv(path)["id"]))


def read(path):
    return len(ncs.read_requests(path))


def replayed(path):
    net = ncs.Network()
    net.add_station("cache", "1%")
    scenario = ncs.Scenario(net, ncs.workloads.Replay(ncs.read_requests(path)), ncs.policies.LRU())
    return scenario.run(engine="compiled", keep_requests=False).summary["requests"]


def measure(function, path, rows):
    """The best CPU time of three, and the process's peak memory after the first."""
    seconds, memory = [], None
    for _ in range(3):
        started = time.process_time()
        assert function(path) == rows
        seconds.append(time.process_time() - started)
        memory = memory or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
            1 if sys.platform == "darwin" else 1024
        )
    return min(seconds), memory


def main():
    pool = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trace"
        print("Best of 3 in CPU time, and the peak memory of a fresh process")
        for form in (*CSV, *STREAMED):
            function, figures = read if form in CSV else replayed, []
            for rows in (FEW, MANY):
                pool.apply(write, (path, form, rows))
                if form in STREAMED and rows == FEW:
                    pool.apply(function, (path,))  # Compiling would raise the peak.
                figures.append(pool.apply(measure, (function, path, rows)))
            (few_seconds, few_bytes), (seconds, memory) = figures
            print(f"{form}: {'reading' if form in CSV else 'from the file to the summary of an LRU cache'}")
            print(f"   1 million rows {few_seconds:6.2f} s {few_bytes / 1e6:7,.0f} MB")
            growth = f"{seconds / few_seconds:.1f} x the time, {memory / few_bytes:.2f} x the memory"
            print(f"  10 million rows {seconds:6.2f} s {memory / 1e6:7,.0f} MB   {growth}")
            if form in CSV:
                baseline, its_memory = pool.apply(measure, (with_pyarrow, path, MANY))
                ratio = f"we take {seconds / baseline:.2f} x as long"
                print(f"  pyarrow, 10 m.  {baseline:6.2f} s {its_memory / 1e6:7,.0f} MB   {ratio}")


if __name__ == "__main__":
    main()
