"""The textbook model's network in netcachesim, and the timer that the benchmarks share."""

import time

import numpy as np
import textbook as t

import netcachesim as ncs


def cells(requests, count=t.CELLS, queue="fifo", measured=False, contents=t.CONTENTS):
    """So many requests in all, over `count` cells, at the textbook model's total load."""
    rate = t.BACKHAUL_RATE
    if measured:  # 10,000 steps of 0.1 s, about the same mean.
        rate = ncs.Series(np.arange(10_000) / 10, rate * np.random.default_rng(0).uniform(0.2, 1.8, 10_000))
    net = ncs.Network(core=ncs.Link(delay=t.CORE_DELAY))
    backhaul, radio = ncs.Link(rate, t.BACKHAUL_DELAY, queue), ncs.Link(t.RADIO_RATE, t.RADIO_DELAY, queue)
    for cell in range(count):
        net.add_station(f"cell {cell}", t.CACHED * t.SIZE, backhaul=backhaul, radio=radio)
        net.add_users(1, [f"cell {cell}"])
    load = t.CELLS * t.RATE_A_CELL
    workload = ncs.workloads.Poisson(ncs.Catalog.equal(contents, t.SIZE), ncs.Zipf(t.ZIPF), load / count)
    return ncs.Scenario(net, workload, ncs.policies.LRU(), requests / load)


def race(title, runners, repeats=3):
    """Run each in turn, and print its best speed as a ratio to the first's.

    A runner returns how many requests it served, and their hit ratio.
    """
    best, hit_ratios = dict.fromkeys(runners, 0), {}
    for _ in range(repeats):
        for name, runner in runners.items():
            started = time.process_time()
            requests, hit_ratios[name] = runner()
            best[name] = max(best[name], requests / (time.process_time() - started))
    print(f"{title}; best of {repeats}, in CPU time")
    baseline = next(iter(best.values()))
    for name, speed in best.items():
        print(f"  {name:44} {speed:12,.0f} requests/s {speed / baseline:7.2f} x  hits {hit_ratios[name]:.3f}")


def served(scenario, engine="compiled", keep_requests=False):
    """A runner for `race`."""
    return lambda: tuple(
        scenario.run(engine=engine, keep_requests=keep_requests).summary[["requests", "hit_ratio"]]
    )
