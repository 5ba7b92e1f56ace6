"""Requests a second, beside a textbook SimPy model of the same network."""

import time

import textbook as t

import netcachesim as ncs

DURATION, REPEATS = 1000, 3


def simulate(duration):
    net = ncs.Network(core=ncs.Link(delay=t.CORE_DELAY))
    backhaul = ncs.Link(t.BACKHAUL_RATE, t.BACKHAUL_DELAY, "fifo")
    radio = ncs.Link(t.RADIO_RATE, t.RADIO_DELAY, "fifo")
    for cell in range(t.CELLS):
        net.add_station(f"cell {cell}", t.CACHED * t.SIZE, backhaul=backhaul, radio=radio)
        net.add_users(1, [f"cell {cell}"])
    workload = ncs.workloads.Poisson(ncs.Catalog.equal(t.CONTENTS, t.SIZE), ncs.Zipf(t.ZIPF), t.RATE_A_CELL)
    summary = ncs.Scenario(net, workload, ncs.policies.LRU(), duration).run(engine="simpy").summary
    return summary["requests"], summary["hit_ratio"]


def main():
    models = {"textbook SimPy": t.simulate, "netcachesim": simulate}
    best, hit_ratios = dict.fromkeys(models, 0), {}
    for _ in range(REPEATS):
        for name, model in models.items():
            started = time.process_time()
            requests, hit_ratios[name] = model(DURATION)
            best[name] = max(best[name], requests / (time.process_time() - started))
    print(f"16 timed cells, LRU, Zipf 0.8, fifo links; best of {REPEATS}, in CPU time")
    for name, speed in best.items():
        ratio = speed / best["textbook SimPy"]
        print(f"  {name:15} {speed:10,.0f} requests/s  {ratio:5.2f} x  hit ratio {hit_ratios[name]:.3f}")


if __name__ == "__main__":
    main()
