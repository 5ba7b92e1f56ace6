"""Peak memory of 1,000 LRU stations of 1,000 contents each and a catalog of 1 million, as requests grow."""

import multiprocessing
import resource
import sys
import time

from cells import cells


def peak(requests, stations, contents):
    started = time.process_time()
    cells(requests, stations, contents=contents).run(engine="compiled", keep_requests=False)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit, time.process_time() - started


def main():
    runs = {
        "baseline: 16 stations, 1,000 requests": (1e3, 16, 1000),
        "1,000 stations, 10 million requests": (1e7, 1000, 1_000_000),
        "1,000 stations, 100 million requests": (1e8, 1000, 1_000_000),
    }
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        pool.apply(peak, (1, 16, 1))  # Compiling would raise the peak.
        figures = {name: pool.apply(peak, arguments) for name, arguments in runs.items()}
    print("Peak memory of a fresh process")
    baseline, _ = next(iter(figures.values()))
    for name, (memory, seconds) in figures.items():
        print(f"  {name:44} {memory / 1e6:6,.0f} MB {memory / baseline:6.2f} x  {seconds:5.1f} s")


if __name__ == "__main__":
    main()
