"""Running again does only what is missing, and never mixes old results with new."""

import errno
import os
import signal
from pathlib import Path

import pandas as pd
import psutil
import pytest

import netcachesim as ncs
from tests.experiments.sweeps import until

posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def finished(folder):
    summary = ncs.load_results(folder).summary
    done = summary[summary.error == ""] if "error" in summary else summary
    return set(zip(done.cache, done.seed, strict=True))


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix
def test_a_sweep_killed_at_several_moments_ends_with_the_table_of_an_undisturbed_one(
    project, undisturbed, cli
):
    out, last = project.folder / "out", project.hold(3, 2)
    moments = [
        lambda: (out / "results.json").exists(),
        lambda: any(out.glob("runs/*")),  # The first run is being written.
        lambda: len(list(out.glob("runs/*"))) >= 4,
        lambda: (3, 2) in [run[:2] for run in project.started()],
    ]
    done = set()
    for moment in moments:
        project.log.write_text("")
        with project.start("--out", "out", "--jobs", 2) as command:
            until(moment)
            workers = psutil.Process(command.pid).children()
            command.send_signal(signal.SIGKILL)
        until(lambda workers=workers: all(is_gone(worker.pid) for worker in workers))
        assert done.isdisjoint(run[:2] for run in project.started())
        assert done <= finished(out)
        done = finished(out)

    last.unlink()
    project.log.write_text("")
    assert cli("run", "sweep.py", "--out", "out", "--jobs", 1).status == 0
    assert 3 <= len(done) == 9 - len(project.started())
    assert project.table("out") == undisturbed


@posix
def test_a_second_command_is_turned_away_and_ctrl_c_keeps_what_has_finished(project, undisturbed, cli):
    gate = project.hold(2, 0)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # A child inherits an ignored signal.
    with project.start("--out", "out", "--jobs", 2) as command:
        signal.signal(signal.SIGINT, previous)
        project.worker_of(2, 0)
        until(lambda: len(finished("out")) == 8)
        second = cli("run", "sweep.py", "--out", "out")
        command.send_signal(signal.SIGINT)
        assert "Traceback" not in command.communicate()[1]
    assert (second.status, command.returncode) == (2, 130)
    assert "in use by another command" in second.err
    assert len(pd.read_csv("out/summary.csv")) == 8
    gate.unlink()
    cli("run", "sweep.py", "--out", "out", "--jobs", 1)
    assert project.table("out") == undisturbed


@posix
def test_a_worker_that_dies_is_recorded_while_the_others_finish(project, undisturbed, cli):
    gate = project.hold(1, 1)
    with project.start("--out", "out", "--jobs", 2) as command:
        os.kill(project.worker_of(1, 1), signal.SIGKILL)
        assert "cache=1, seed=1: ChildProcessError: the worker died with SIGKILL" in command.communicate()[1]
    assert (command.returncode, len(finished("out")), len(project.started())) == (1, 8, 9)
    gate.unlink()
    assert cli("run", "sweep.py", "--out", "out", "--jobs", 1).status == 0
    assert (project.table("out"), len(project.started())) == (undisturbed, 10)


def test_a_full_disk_stops_the_sweep_and_loses_nothing(project, undisturbed, cli, monkeypatch):
    written, write = [], Path.write_bytes

    def fill_up(path, data):
        written.append(path)
        if len(written) > 10:
            write(path, data[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill_up)
        ended = cli("run", "sweep.py", "--out", "out", "--jobs", 1)
    assert (ended.status, ended.err.count("\n")) == (2, 1)
    assert "No space left on device" in ended.err
    assert finished("out")
    cli("run", "sweep.py", "--out", "out", "--jobs", 1)
    assert (project.table("out"), len(project.started())) == (undisturbed, 10)


def test_a_damaged_run_is_done_again(project, undisturbed, cli):
    next(Path("whole/runs").glob("*/slots.parquet")).write_bytes(b"")
    assert "damaged" in ncs.load_results("whole").failures()[0]
    cli("run", "sweep.py", "--out", "whole", "--jobs", 1)
    assert (project.table("whole"), len(project.started())) == (undisturbed, 1)


def test_added_seeds_and_grid_values_and_a_comment_repeat_nothing(project, undisturbed, cli):
    project.edit("[1, 2, 3]", "[1, 3]")
    cli("run", "sweep.py", "--seeds", 2, "--jobs", 1)
    project.edit("[1, 3]", "[1, 2, 3]")
    project.edit("class Counting", "# A learner of our own.\nclass Counting")
    cli("run", "sweep.py", "--jobs", 1)
    assert (project.table("results/sweep"), len(project.started())) == (undisturbed, 9)


def test_runs_that_are_no_longer_asked_for_stay_in_the_folder(project, undisturbed, cli):
    cli("run", "sweep.py", "--out", "whole", "--set", "cache=4", "--seeds", 1, "--jobs", 1)
    assert project.table("whole").startswith(undisturbed)
    assert [run[:2] for run in project.started()] == [(4, 0)]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda project: project.edit("1 Mb/s", "2 Mb/s"), "sweep.py has changed"),
        (lambda project: project.edit("return self.seen", "return self.seen + 1"), "sweep.py has changed"),
        (lambda project: project.edit("seeds=3", "seeds=3, measure=lambda r: {}"), "sweep.py has changed"),
        (lambda project: project.trace.write_text("time,content\n0,a\n99,b\n"), "trace.csv has changed"),
        (
            lambda project: (
                project.edit("(cache)", "(cache, x)"),
                project.edit('{"cache"', '{"x": 1, "cache"'),
            ),
            "other parameters",
        ),
    ],
)
def test_a_change_is_noticed_and_nothing_is_mixed_or_overwritten(project, cli, change, named):
    cli("run", "sweep.py", "--seeds", 1, "--jobs", 1)
    before = {path: path.read_bytes() for path in Path("results/sweep").rglob("*.*")}
    change(project)
    ended = cli("run", "sweep.py", "--out", "results/sweep", "--jobs", 1)
    assert (ended.status, ended.err.count("\n")) == (2, 1)
    assert named in ended.err
    assert "sweep-2" in cli("run", "sweep.py", "--seeds", 1, "--jobs", 1).out
    assert before == {path: path.read_bytes() for path in Path("results/sweep").rglob("*.*")}
