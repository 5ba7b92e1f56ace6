"""A hypothesis strategy for small random scenarios. Round numbers make ties common."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from hypothesis import strategies as st

import netcachesim as ncs
from netcachesim.policies import NoCache, Oracle, Periodic, Static, by_name
from tests.support import link, speeds

REACTIVE = ["lru", "fifo", "lfu", "sieve", "s3fifo", "arc", "gdsf", "random", "slru", "w-tinylfu"]
LEARNING = ["retina", "f-ucb", "t-ucb", "cfaud", "ucb-cs", "epsilon-greedy", "sccp", "myopic", "smallest"]


@dataclass
class Case:
    network: ncs.Network
    workload: object
    policy: ncs.Policy
    seed: int
    options: dict

    def on(self, run, policy=None, **options):
        """The result of running this case, perhaps with another policy or further options."""
        return run(self.network, self.workload, policy or self.policy, self.seed, **self.options, **options)


class Fickle(ncs.Learner):
    """Changes its mind in every slot, so that many fills are cancelled."""

    def values(self, view):
        return view.rng.random(view.shape) - 0.3


class FickleFractions(ncs.Policy):
    """Holds other quarters of contents in every slot."""

    needs_slot_length = True

    def decide(self, view):
        placement = view.rng.choice([0, 0.25, 0.5, 0.5, 1], view.shape)
        order = view.rng.permutation(len(view.sizes))
        placement[:, order] *= (
            np.cumsum((placement * view.sizes)[:, order], axis=1) <= view.capacities[:, None]
        )
        return ncs.Decision(placement)


class Erratic(ncs.SlotRule):
    def length(self, view):
        return float(view.rng.choice([0.5, 1, 3]))


def links(dead=False):
    varying = [speeds([0, 1, 2], [10, 0, 20], period=3), speeds([0, 0.3], [0, 7], period=1)]
    return st.builds(
        link,
        speed=st.sampled_from([None, 2, 10, 50, *varying, *([0] if dead else [])]),
        delay=st.sampled_from([0, 0, 0.1, 0.5, ncs.Series([0, 1, 2.5], [0.8, 0, 0.2], period=4)]),
        queue=st.sampled_from(["shared", "fifo"]),
        cost=st.sampled_from([0, 1, 5]),
    )


@st.composite
def networks(draw, dead_links=False):
    any_link = links(dead_links)
    forwarding = draw(st.sampled_from(["pipelined", "store-and-forward"]))
    misses = draw(st.sampled_from(["backhaul", "backhaul", "direct"]))
    network = ncs.Network(draw(any_link), draw(any_link), forwarding, misses)
    names = list("abcd"[: draw(st.sampled_from([3, 4, 2, 1]))])
    for number, name in enumerate(names):
        parent = draw(st.sampled_from(["macro", *names[:number]]))
        cache = draw(st.sampled_from([20, 10, 35, 0]))
        network.add_station(name, cache, parent, draw(any_link), draw(any_link))
        for other in names[:number]:
            if draw(st.booleans()):
                network.connect(other, name, draw(any_link))
    for name in draw(st.lists(st.sampled_from([*reversed(names), None]), min_size=2, max_size=4)):
        others = draw(st.lists(st.sampled_from(names), max_size=2))
        network.add_users(draw(st.integers(1, 3)), dict.fromkeys([name, *others]) if name else [])
    return network


@st.composite
def workloads(draw):
    sizes = np.array(draw(st.lists(st.sampled_from([10, 5, 1, 13, 30]), min_size=3, max_size=7)))
    kind = draw(st.sampled_from(["poisson", "viewers", "replay"]))
    popularity = ncs.Zipf(draw(st.sampled_from([0.8, 0, 2])))
    if kind == "poisson":
        return ncs.workloads.Poisson(ncs.Catalog(sizes), popularity, draw(st.sampled_from([0.3, 1])))
    if kind == "viewers":
        return ncs.workloads.Viewers(ncs.Catalog(sizes), popularity, 80, draw(st.sampled_from([8, 2, None])))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    contents = rng.integers(len(sizes), size=60)
    frame = pd.DataFrame(
        {"time": rng.integers(40, size=60) / 2, "content": contents, "size": sizes[contents]}
    )
    if draw(st.booleans()):
        frame["user"] = [f"user {number}" for number in rng.integers(9, size=60)]
    return ncs.workloads.Replay(frame, spread=draw(st.booleans()))


@st.composite
def policies_that_never_fill(draw, network, workload):
    kind = draw(st.sampled_from(["static", "none", *([] if network.misses == "direct" else ["rule"] * 3)]))
    if kind == "rule":
        return draw(st.sampled_from(REACTIVE).map(by_name))
    if kind == "none":
        return NoCache()
    sizes, placement = workload.catalog.sizes, {}
    ids = np.arange(len(sizes)) if workload.content_ids is None else workload.content_ids
    for name, station in network.stations.items():
        order = np.array(draw(st.permutations(range(len(sizes)))))
        placement[name] = ids[order[np.cumsum(sizes[order]) <= station.cache]].tolist()
    return Static(placement)


def policies_that_fill():
    fickle = st.builds(
        Periodic,
        st.builds(Fickle),
        st.builds(ncs.solvers.Greedy),
        st.none() | st.builds(Erratic),
        st.sampled_from(["all", "cached"]),
        st.sampled_from(["station", "network"]),
        computing_time=st.sampled_from([0, 0.5]),
    )
    return fickle | st.sampled_from(LEARNING).map(by_name) | st.builds(Oracle, st.builds(ncs.solvers.Greedy))


@st.composite
def cases(draw, filling=None, dead_links=False):
    """`filling` asks for a policy that does, or does not, fill caches; `dead_links` allows a rate of 0."""
    network, workload = draw(networks(dead_links)), draw(workloads())
    if filling is None:
        filling = draw(st.booleans())
    policy = draw(policies_that_fill() if filling else policies_that_never_fill(network, workload))
    options = {
        "duration": 20,
        "max_slots": draw(st.sampled_from([None, None, 5])),
        "slot_length": draw(st.sampled_from([1, 2.5, 0.7])),
        "warmup": draw(st.sampled_from([0, 0, 3])),
        "fills": draw(st.sampled_from(["background", "background", "blocking", "instant"])),
    }
    return Case(network, workload, policy, draw(st.integers(0, 1000)), options)
