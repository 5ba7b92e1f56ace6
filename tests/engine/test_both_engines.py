"""The compiled data plane gives the answers of the SimPy one."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from pandas.testing import assert_frame_equal

import netcachesim as ncs
from netcachesim.policies import LRU, by_name
from tests.engine.scenarios import REACTIVE, FickleFractions, cases
from tests.support import Probe, Runner, link, one_cell

BOTH = Runner("simpy"), Runner("compiled")
EXAMPLES = int(os.environ.get("NETCACHESIM_EXAMPLES", "60"))


def assert_alike(reference, compiled):
    assert (reference.engine, compiled.engine) == ("simpy", "compiled")
    for name, table in reference.tables().items():
        assert_frame_equal(getattr(compiled, name), table, rtol=1e-9, atol=1e-12, obj=name)
    assert compiled.summary.to_dict() == pytest.approx(reference.summary.to_dict(), rel=1e-9, nan_ok=True)


def compare(case, policy=None):
    def look(sim):
        return [(sim.held(name), sim.queue_length(name, "users")) for name in case.network.stations]

    probes = [Probe(look, 2, 7.3, 12) for _ in BOTH]
    assert_alike(*(case.on(run, policy, processes=[p.process]) for run, p in zip(BOTH, probes, strict=True)))
    assert probes[0].seen == probes[1].seen


@settings(max_examples=EXAMPLES)
@given(cases(filling=False, dead_links=True))
def test_without_fills(case):
    compare(case)


@settings(max_examples=EXAMPLES)
@given(cases(filling=True, dead_links=True))
def test_with_fills(case):
    compare(case)


@settings(max_examples=EXAMPLES)
@given(cases(filling=True, dead_links=True), st.sampled_from([0, 0.25]))
def test_with_coded_fractions(case, overhead):
    case.network.coding_overhead, case.network.update_cost = overhead, 2
    compare(case, FickleFractions())


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("rule", [*REACTIVE, "belady"])
def test_each_eviction_rule_over_many_evictions(rule, timed):
    network = one_cell(900, link(400 if timed else None, cost=2), link(delay=0.01 * timed, cost=1))
    demand = ncs.workloads.Poisson(ncs.Catalog.uniform(400, 1, 30, seed=1), ncs.Zipf(0.8), 20)
    assert_alike(*(run(network, demand, by_name(rule), duration=100, warmup=5) for run in BOTH))


def test_percentiles_without_the_requests():
    demand = ncs.workloads.Poisson(ncs.Catalog.uniform(50, 1, 30), ncs.Zipf(0.8), 5)
    network = one_cell(100, link(100))
    assert_alike(*(run(network, demand, LRU(), keep_requests=False, duration=4000) for run in BOTH))


def test_the_kernel_is_plain_python_too():
    """This is also how coverage sees it."""
    names = ["without_fills", "with_fills", "with_coded_fractions"]
    names += [f"each_eviction_rule_over_many_evictions[s3fifo-{timed}]" for timed in (False, True)]
    tests = [f"{__file__}::test_{name}" for name in names]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests]
    changes = {"NUMBA_DISABLE_JIT": "1", "NETCACHESIM_EXAMPLES": "5"}
    done = subprocess.run(
        command, env=os.environ | changes, cwd=Path(__file__).parents[2], capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode()


class Newest(ncs.EvictionRule):
    def start(self, view):
        self.order = []

    def insert(self, content, now):
        self.order.append(content)

    def evict(self, now):
        return self.order.pop()


class Choosy(LRU):
    def admit(self, content, now):
        return content % 2 == 0


def busy(policy, requests):
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(10, 1), ncs.Zipf(0), requests)
    return ncs.Scenario(one_cell(5), demand, policy, duration=1)


@pytest.mark.parametrize(
    ("policy", "requests", "engine"),
    [(LRU(), 100, "simpy"), (LRU(), 6e4, "compiled"), (Newest(), 6e4, "simpy")],
)
def test_auto_compiles_where_it_can_and_where_it_pays(policy, requests, engine):
    assert busy(policy, requests).run().engine == engine


@pytest.mark.parametrize("rule", [Newest, Choosy])
def test_compiled_says_what_stands_in_its_way(rule):
    with pytest.raises(ncs.InputError, match=f"{rule.__name__} is an eviction rule written in Python"):
        busy(rule(), 100).run(engine="compiled")


def test_a_subclass_of_a_built_in_rule_keeps_its_own_methods():
    requests = busy(Choosy(), 500).run().requests
    assert np.unique(requests.content[requests.outcome == "hit"]).tolist() == [0, 2, 4, 6, 8]
