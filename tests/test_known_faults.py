"""Faults that users of similar tools report, and that no other file has a test for."""

import importlib.metadata
import random
import subprocess
import sys

import numpy as np
import pytest
from packaging.requirements import Requirement

import netcachesim as ncs
from netcachesim.policies import LRU, Oracle, Random, by_name
from tests.support import link, one_cell, replay

DEMAND = ncs.workloads.Poisson(ncs.Catalog.uniform(30, 1, 20), ncs.Zipf(0.8), 1)


@pytest.mark.parametrize(
    "call",
    [
        lambda **more: ncs.Link(**more),
        lambda **more: ncs.Network(**more),
        lambda **more: ncs.Network().add_station("a", **more),
        lambda **more: ncs.builders.star(2, **more),
        lambda **more: ncs.workloads.Poisson(DEMAND.catalog, ncs.Zipf(1), 1, **more),
        lambda **more: ncs.policies.Retina(**more),
        lambda **more: ncs.solvers.Coded(**more),
        lambda **more: ncs.Scenario(one_cell(), DEMAND, LRU(), 1, **more),
        lambda **more: ncs.Scenario(one_cell(), DEMAND, LRU(), 1).run(**more),
        lambda **more: ncs.Experiment(lambda cache=1: None, {name: [1] for name in more}),
        lambda **more: ncs.read_requests("requests.csv", **more),
    ],
)
def test_a_misspelt_parameter_is_named_and_never_ignored(call):
    with pytest.raises((TypeError, ncs.InputError), match="sead"):
        call(sead=1)


def test_a_parameter_that_the_grid_lacks_is_named():
    with pytest.raises(ncs.InputError, match="cache"):
        ncs.Experiment(lambda policy, cache: None, {"policy": ["lru"]})


@pytest.mark.parametrize("name", ["random", "q-lru", "epsilon-greedy", "ftpl", "lcp"])
def test_a_run_neither_reads_nor_moves_the_global_generators(name):
    def outcomes(global_seed):
        random.seed(global_seed)
        np.random.seed(global_seed)  # noqa: NPY002
        result = ncs.Scenario(one_cell(40), DEMAND, by_name(name), 200, slot_length=5).run(seed=1)
        assert random.random() == random.Random(global_seed).random()
        assert np.random.random() == np.random.RandomState(global_seed).random()  # noqa: NPY002
        return result.requests.outcome.tolist()

    assert outcomes(1) == outcomes(2)


def test_a_process_that_draws_disturbs_nothing_else():
    def drawing(sim):
        while True:
            yield sim.env.timeout(sim.stream("own").random() + 0.1)

    quiet, noisy = (ncs.Scenario(one_cell(40), DEMAND, Random(), 200, processes=p) for p in ([], [drawing]))
    assert quiet.run().requests.equals(noisy.run().requests)


def test_rates_are_bits_sizes_are_bytes_and_each_ratio_says_what_it_counts(run):
    network = one_cell("1 MB", ncs.Link("8 Mb/s"))
    result = run(network, replay((0, "a"), (9, "a"), (10, "b"), size={"a": 1e6, "b": 3e6}), LRU())
    assert result.requests.latency.tolist() == [1, 0, 3]
    assert result.summary[["hit_ratio", "byte_hit_ratio"]].tolist() == [1 / 3, 1 / 5]


def test_workers_can_solve_after_their_parent_has():
    """A worker that was forked would inherit HiGHS's locks without its threads."""

    def build(cache):
        network = one_cell(cache, link(100))
        network.add_station("b", cache)
        network.add_users(1, ["a", "b"])
        return ncs.Scenario(network, DEMAND, Oracle(ncs.solvers.Coded()), duration=20)

    sweep = ncs.Experiment(build, {"cache": [20, 40]})
    here = sweep.run(jobs=1).summary
    assert here.hits.min() > 0
    assert sweep.run(jobs=2).summary.equals(here)


def test_the_highs_that_gave_wrong_optima_cannot_be_installed():
    [highs] = (r for r in map(Requirement, importlib.metadata.requires("netcachesim")) if r.name == "highspy")
    assert "1.14.0" not in highs.specifier


@pytest.mark.parametrize(
    ("module", "use", "command"),
    [
        ("gymnasium", "import netcachesim.rl", "pip install gymnasium"),
        ("distributed", "netcachesim.experiments.cluster.Cluster('')", "pip install dask distributed"),
    ],
)
def test_a_missing_extra_gives_the_command_that_installs_it(module, use, command):
    script = f"import sys, netcachesim; sys.modules['{module}'] = None; {use}"
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stderr.strip().endswith(command)
