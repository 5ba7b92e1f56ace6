"""Two workers against one, and what storing a run adds."""

import tempfile
import time

from cells import cells

import netcachesim as ncs

RUNS, STORED, REPEATS = 40, 30, 5


def timed(experiment, **options):
    started = time.perf_counter()
    experiment.run(**options)
    return time.perf_counter() - started


def main():
    cells(100).run(engine="compiled")
    started = time.perf_counter()
    cells(2e6).run(keep_requests=False)
    requests = 2e6 / (time.perf_counter() - started)
    sweep = ncs.Experiment(lambda: cells(requests), seeds=RUNS, keep_requests=False)
    one, two = (timed(sweep, jobs=jobs) for jobs in (1, 2))
    print(f"A sweep of {RUNS} runs of {one / RUNS:.1f} s, in wall time, the workers' start included")
    print(f"  one worker  {one:5.1f} s\n  two workers {two:5.1f} s  {one / two:.2f} x")

    sweep = ncs.Experiment(lambda: cells(100), seeds=STORED)
    with tempfile.TemporaryDirectory() as folder:
        pairs = [[timed(sweep, jobs=1, out=out) for out in (None, f"{folder}/{n}")] for n in range(REPEATS)]
    bare, stored = (min(times) / STORED * 1000 for times in zip(*pairs, strict=True))
    print(f"A short run of 16 cells, with its tables; best of {REPEATS}\n  in memory {bare:5.1f} ms")
    print(f"  stored    {stored:5.1f} ms  {stored / bare:.2f} x, or {stored - bare:.1f} ms more")


if __name__ == "__main__":
    main()
