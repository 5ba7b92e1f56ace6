"""A newcomer's slips end in a message that says what to do, and not in a plausible number."""

import sys
import warnings
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, FillAware, Oracle, Periodic, Retina
from netcachesim.solvers import Greedy
from tests.support import one_cell

DEMAND = ncs.workloads.Poisson(ncs.Catalog.equal(10, 100), ncs.Zipf(1), 1)


class Counting(ncs.Learner):
    def start(self, view):
        self.seen = np.zeros(view.shape)

    def observe(self, report):
        self.seen += report.requests

    def values(self, view):
        return self.seen


class Giving(ncs.Learner):
    def __init__(self, answer=None):
        self.answer = answer

    def values(self, view):
        return self.answer


def attempt(policy, cache=300, slot_length=10):
    return ncs.Scenario(one_cell(cache), DEMAND, policy, 60, slot_length=slot_length).run()


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: attempt(LRU(), cache=0.1), "holds 0.1 bytes and the smallest content has 100"),
        (lambda: attempt(FillAware(), slot_length=60), "FillAware decides only once"),
        (lambda: attempt(Periodic(Counting(), Greedy(), feedback="cached")), "never placed a content"),
        (
            lambda: ncs.workloads.Replay(pd.DataFrame({"time": [0], "content": [0], "bytes": [9]})),
            'column "bytes" is not used',
        ),
    ],
)
def test_what_is_allowed_but_misleading_is_pointed_out(slip, message):
    with pytest.warns(UserWarning, match=message):
        slip()


def test_a_sound_scenario_raises_no_doubt():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for policy in (LRU(), Retina(), Periodic(Counting(), Greedy())):
            assert attempt(policy).summary.hits > 0
        assert attempt(Oracle(), slot_length=60).summary.hits > 0
        assert attempt(Retina(), cache=0).summary.hits == 0


def test_a_sweep_gives_a_doubt_once_and_not_for_each_seed():
    sweep = ncs.Experiment(lambda: ncs.Scenario(one_cell(1), DEMAND, LRU(), 5), seeds=3)
    with pytest.warns(UserWarning, match="no whole content fits") as given:
        sweep.run(jobs=1)
    assert len(given) == 1


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: attempt(Counting()), r"a Counting, not a Policy.*Periodic\(learner"),
        (lambda: attempt(Counting), r"the class Counting, not a Policy.*Periodic\(learner"),
        (lambda: attempt(Periodic(Giving(), Greedy())), r"returned None.*\(1, 10\)"),
        (lambda: attempt(Periodic(Giving({0: 1}), Greedy())), "returned a dict"),
        (lambda: ncs.workloads.Poisson(DEMAND.catalog, ncs.Zipf, 1), r"the class Zipf.*Zipf\(0.8\)"),
        (lambda: one_cell().add_users(["a"], 5), r"count is \['a'\]"),
        (lambda: one_cell().add_users(5, 1), "stations is 1"),
        (lambda: ncs.Link(rate="bw.csv"), r'read_bandwidth\("bw.csv"\)'),
        (lambda: ncs.Link(delay="logs/ping-2.txt"), "read_latency"),
    ],
)
def test_an_error_names_the_mend(slip, message):
    with pytest.raises(ncs.InputError, match=message):
        slip()


def test_the_command_line_says_what_a_bare_number_means(cli, tmp_path):
    (tmp_path / "log.csv").write_text("time,content,size\n0,a,1\n")
    ended = cli("replay", "log.csv", "--cache", "1 B", "--latency", 20, "--backhaul", 100, "--jobs", 1)
    assert "--latency 20 has no unit, so it is taken as 20 seconds" in ended.err
    assert "taken as 100 bits a second" in ended.err


def test_a_notebook_sees_progress_on_one_plain_line_and_its_parts_by_name(monkeypatch):
    notebook = Mock()
    for name in ("ipykernel", "IPython", "IPython.display"):
        monkeypatch.setitem(sys.modules, name, notebook)
    scenario = ncs.Scenario(one_cell(300), DEMAND, LRU(), 5)
    sweep = ncs.Experiment(lambda: scenario, seeds=2)
    sweep.run(jobs=1)
    shown = [call.args[0]["text/plain"] for call in notebook.display.return_value.update.call_args_list]
    assert (notebook.display.call_count, shown) == (1, ["2 runs: 0%", "2 runs: 50%", ""])
    assert repr(scenario) == "Scenario(Network(1 stations, 1 users), Poisson, LRU)"
    assert repr(sweep) == "Experiment(1 points × 2 seeds)"
