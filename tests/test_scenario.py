import pandas as pd
import pytest

import netcachesim as ncs

POISSON = ncs.workloads.Poisson(ncs.Catalog.equal(3, 1), ncs.Zipf(1), rate=1)
SIZELESS = ncs.workloads.Replay(pd.DataFrame({"time": [0, 1], "content": ["a", "b"]}))
LRU = ncs.policies.LRU()


def cell(cache=1, misses="backhaul", **links):
    net = ncs.Network(misses=misses)
    net.add_station("a", cache, **links)
    net.add_users(1, ["a"])
    return net


@pytest.mark.parametrize(
    ("net", "workload", "policy", "options", "message"),
    [
        (cell(), POISSON, LRU, {}, "never end"),
        (cell(), POISSON, LRU, {"max_slots": 3}, "no slot length"),
        (cell(), POISSON, ncs.policies.Retina(), {"duration": 1}, "Retina decides slot by slot"),
        (cell(), POISSON, LRU, {"duration": 5, "warmup": 5}, "nothing is counted"),
        (cell(), POISSON, LRU, {"duration": 5, "fills": "blocked"}, 'mean "blocking"'),
        (cell(), POISSON, ncs.policies.LRU, {"duration": 5}, r"Call it: LRU\(\)"),
        (cell(), POISSON, LRU, {"duration": 5, "processes": print}, "Give a list"),
        (cell("1 GB"), SIZELESS, LRU, {}, "has no sizes.*size="),
        (cell(backhaul=ncs.Link("1 Mb/s")), SIZELESS, LRU, {}, 'backhaul link of "a" has a rate.*size='),
        (
            cell(backhaul=ncs.Link(0)),
            POISSON,
            ncs.policies.Oracle(),
            {"max_slots": 1, "slot_length": 1, "fills": "blocking"},
            "may never end",
        ),
    ],
)
def test_parts_that_do_not_fit_are_refused_before_the_run(net, workload, policy, options, message):
    with pytest.raises(ncs.InputError, match=message):
        ncs.Scenario(net, workload, policy, **options)


def test_a_reactive_cache_that_can_never_fill_is_pointed_out():
    with pytest.warns(UserWarning, match="LRU has nothing to keep"):
        ncs.Scenario(cell(misses="direct"), POISSON, LRU, duration=1)
