"""What a run's fingerprint notices, and what it does not."""

import functools
import threading

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.experiments.fingerprints import fingerprint
from netcachesim.experiments.parcels import Packer, perform
from netcachesim.experiments.runs import Task
from netcachesim.policies.registry import NAMED
from tests.support import one_cell

SOURCE = """
import dataclasses, functools
RATE, SIZES, seen = 0.5, [1, 2], []

@functools.cache
def helper(x):
    return x * RATE

@dataclasses.dataclass
class Ours:
    factor: int = 2

    @property
    def twice(self):
        return 2 * self.factor

    def values(self):
        seen.append(1)
        return [helper(size) for size in SIZES]
"""


def of_source(source, used=False):
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    ours = namespace["Ours"]()
    if used:
        ours.values()
    return fingerprint(ours)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.5", "0.6"),
        ("[1, 2]", "[1, 3]"),
        ("x * RATE", "x + RATE"),
        ("int = 2", "int = 3"),
        ("2 * self", "3 * self"),
    ],
)
def test_a_change_in_what_the_users_code_does_or_reads_is_noticed(old, new):
    assert of_source(SOURCE.replace(old, new)) != of_source(SOURCE)


def test_comments_unused_names_and_what_a_run_appends_to_are_not():
    assert of_source(f"# A note.\nunused = 1\n{SOURCE}", used=True) == of_source(SOURCE)


def test_unlike_values_differ():
    values = [1, 1.0, "1", [1], (1,), {1}, {1: 1}, np.array([1]), np.array([1.0]), np.array([[1]]), None]
    values += [pd.Index(["a"]), pd.Index(["b"]), pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]})]
    values += [np.random.default_rng(0), np.random.default_rng(1), threading.Lock(), np.sin, np.cos]
    values += [functools.partial(max, 1), functools.partial(max, 2), functools.partial(min, 1)]
    assert len(set(map(fingerprint, values))) == len(values)


def test_each_named_policy_has_its_own_and_keeps_it():
    first, again = ([fingerprint(make()) for make, _ in NAMED.values()] for _ in range(2))
    assert first == again
    assert len(set(first)) == len(NAMED)


def test_a_trace_is_packed_once_and_need_not_be_sent_again():
    workload = ncs.workloads.Replay(pd.DataFrame({"time": np.arange(1e5), "content": 0}))
    packer = Packer(own_modules=False)
    first, second = (
        packer.pack(Task(ncs.Scenario(one_cell(cache), workload, ncs.policies.LRU(), 9), None, (), True))
        for cache in (0, 1)
    )
    assert len(second.task) < 10_000
    assert all(second.parts[key] is data for key, data in first.parts.items())
    assert perform(*first, 0, False).figures["hits"] == 0
    assert perform(second.task, dict.fromkeys(second.parts), 0, False).figures["hits"] == 8
