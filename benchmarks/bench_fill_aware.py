"""FillAware with its defaults, against its targets. The traces need NETCACHESIM_DATA."""

import os
from pathlib import Path

import netcachesim as ncs
from netcachesim.policies import FillAware, by_name

SEEDS, ZIPFS = 3, [0, 0.5, 0.75, 1]
RULES = ["lru", "fifo", "lfu", "random", "slru", "sieve", "s3fifo", "arc", "w-tinylfu", "gdsf", "q-lru"]


def retinas_cell(policy, zipf, rate, seed):
    net = ncs.Network()
    net.add_station("cell", "16 GB", backhaul=ncs.Link(rate))
    net.add_users(50, ["cell"])
    viewers = ncs.workloads.Viewers(
        ncs.Catalog.uniform(1000, "10 MB", "500 MB", seed), ncs.Zipf(zipf), "3 Mb/s"
    )
    scheme = FillAware(policy, "cached") if policy in ("hits", "bytes", "latency") else by_name(policy)
    return ncs.Scenario(net, viewers, scheme, max_slots=5000)


def means(policies, zipfs, rate=None):
    grid = {"policy": policies, "zipf": zipfs, "rate": [rate]}
    summary = ncs.Experiment(retinas_cell, grid, SEEDS, tables=[], keep_requests=False).run().summary
    return summary.groupby(["zipf", "policy"])[["hit_ratio", "backhaul_ratio", "latency_mean"]].mean()


def report(what, met):
    print(f"  {'met   ' if met else 'MISSED'} {what}")


def on_retinas_set_up():
    print(f"RETINA's set-up, seeing only what is cached; means of {SEEDS} seeds")
    for zipf, rows in means(["hits", "retina", "oracle"], ZIPFS).groupby("zipf"):
        ours, retina, best = (rows.loc[zipf, name] for name in ("hits", "retina", "oracle"))
        closed = (ours.hit_ratio - retina.hit_ratio) / (best.hit_ratio - retina.hit_ratio)
        hits = f"{ours.hit_ratio:.1%}, RETINA {retina.hit_ratio:.1%}, Optimal {best.hit_ratio:.1%}"
        text = (
            f"Zipf {zipf}: {hits}; closes {closed:.0%} of the gap, backhaul ratio {ours.backhaul_ratio:.2f}"
        )
        report(text, closed >= 0.6 and ours.backhaul_ratio < 1)
    ratio = means(["bytes"], [0.75]).backhaul_ratio.item()
    report(f'"bytes" at Zipf 0.75: backhaul ratio {ratio:.3f}', ratio <= 0.66)
    seconds = means(["latency", "retina", "lru", "lfu"], [0.75], "100 Mb/s").latency_mean[0.75]
    others = ", ".join(f"{name} {value:.0f} s" for name, value in seconds.drop("latency").items())
    report(f'"latency" on 100 Mb/s: {seconds["latency"]:.0f} s; {others}', seconds.idxmin() == "latency")


def on_a_trace(path, cache, most_writes):
    trace, net = ncs.read_requests(path), ncs.Network(update_cost=1)
    net.add_station("cell", cache)

    def run(policy):
        """The hit ratio, and the copies added or dropped: about twice the writes."""
        scenario = ncs.Scenario(
            net, ncs.workloads.Replay(trace), policy, slot_length=trace.duration * 200 / len(trace)
        )
        summary = scenario.run(keep_requests=False).summary
        return summary.hit_ratio, summary.cost

    (best, its_writes), rule = max((run(by_name(name)), name) for name in RULES)
    ours, writes = run(FillAware())
    text = f"{path.name}, cache {cache}: {ours:.2%} against {rule}'s {best:.2%}"
    report(
        f"{text}, with {writes / its_writes:.1%} of its changes",
        ours >= best and writes < most_writes * its_writes,
    )


def main():
    on_retinas_set_up()
    if not (folder := os.environ.get("NETCACHESIM_DATA")):
        print("Set NETCACHESIM_DATA to measure the real traces too.")
        return
    print("Real traces, about 200 requests a slot, against the best eviction rule")
    for cache in (100, 500):
        on_a_trace(Path(folder, "requests/movietweetings_100K_ratings.dat"), cache, 0.1)
    on_a_trace(Path(folder, "requests/CMU_dataset.csv"), "5 MB", float("inf"))


if __name__ == "__main__":
    main()
