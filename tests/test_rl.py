"""The Gymnasium environment."""

import runpy
import threading

import numpy as np
import pytest

import netcachesim as ncs
from tests.support import one_cell, replay

gymnasium = pytest.importorskip("gymnasium", reason="the extra `rl` is not installed")
from gymnasium.utils.env_checker import check_env  # noqa: E402

from netcachesim.rl import CachingEnv  # noqa: E402


def slotted(**options):
    return CachingEnv(
        one_cell(2, users=5), ncs.workloads.Slotted(ncs.Catalog.equal(6, 1), ncs.Zipf(1)), **options
    )


def test_it_passes_gymnasiums_checker():
    check_env(slotted(), skip_render_check=True)


@pytest.mark.parametrize(("feedback", "seen"), [("all", [2, 1]), ("cached", [2, 0])])
def test_a_step_is_a_slot(feedback, seen):
    demand = replay((0, "x"), (1, "x"), (2, "y"), (11, "y"), (25, "y"))
    env = CachingEnv(one_cell(10), demand, feedback=feedback, fill_cost=0.25, slot_length=10)
    env.reset(seed=0)
    observation, reward, ended, cut_short, info = env.step([[1, 0.5]])
    assert (observation["requests"].tolist(), observation["held"].tolist()) == ([seen], [[1, 0]])
    assert (reward, info["misses"], ended, cut_short) == (1.75, 1, False, False)
    assert env.step([[0, 1]])[1:4] == (0.75, False, False)
    assert env.step([[0, 1]])[1:4] == (1, True, False)
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step([[0, 1]])


def test_an_episode_is_cut_short_after_its_slots_and_leaves_no_thread():
    before, env = set(threading.enumerate()), slotted(slots=3)
    env.reset(seed=1)
    env.reset(seed=1)
    assert [env.step(np.ones((1, 6)))[3] for _ in range(3)] == [False, False, True]
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_a_bad_action_is_an_error_in_the_callers_thread():
    env = slotted()
    env.reset(seed=0)
    with pytest.raises(ncs.InputError, match="shape"):
        env.step([1, 2])


def test_the_scripts_agent_learns(pytestconfig):
    first, *_, last = runpy.run_path(pytestconfig.rootpath / "scenarios/12_reinforcement_learning.py")[
        "train"
    ]()
    # A random cache hits 4 in 20.
    assert first < last
    assert last > 0.8 * ncs.Zipf(1).probabilities(20)[:4].sum()
