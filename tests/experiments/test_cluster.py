"""A real Dask scheduler and two workers, on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from tests.experiments.sweeps import until

distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")


@pytest.fixture
def cluster(tmp_path_factory):
    """The scheduler's address, and the workers by process id. They run in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        file = folder / "scheduler.json"
        until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=200)
            yield client, {worker.pid: worker for worker in workers}


def test_a_sweep_that_loses_a_worker_gives_the_table_of_an_undisturbed_one(project, undisturbed, cluster):
    client, workers = cluster
    # The learner moves to a module beside the script, which the workers cannot import either.
    head, tail = project.script.read_text().split("trace = ", 1)
    (project.folder / "ours.py").write_text(head)
    project.script.write_text(f"from ours import *\ntrace = {tail}")
    gate = project.hold(2, 1)
    with project.start("--out", "out", "--scheduler", client.scheduler.address) as command:
        workers[project.worker_of(2, 1)].kill()
        gate.unlink()
        complaints = command.communicate()[1]
    assert command.returncode == 0, complaints
    assert project.table("out") == undisturbed
    assert {pid for *_, pid in project.started()} == set(workers)


def test_a_large_trace_goes_to_each_worker_once(cluster):
    client, _ = cluster
    frame = pd.DataFrame({"time": np.arange(200_000), "content": np.arange(200_000) % 50})
    workload = ncs.workloads.Replay(frame)

    def build(cache):
        net = ncs.Network()
        net.add_station("a", cache)
        return ncs.Scenario(net, workload, ncs.policies.LRU(), duration=100)

    def watch(dask_scheduler):
        send, dask_scheduler.sent = dask_scheduler.handlers["variable_get"], []

        async def noting(name, client, timeout):
            dask_scheduler.sent.append((client, name))
            return await send(name=name, client=client, timeout=timeout)

        dask_scheduler.handlers["variable_get"] = noting

    def held(dask_scheduler):
        return len(dask_scheduler.extensions["variables"].variables)

    client.run_on_scheduler(watch)
    results = ncs.Experiment(build, {"cache": [10, 50]}, seeds=6).run(executor=client.get_executor())
    assert results.summary.hits.tolist() == [0] * 6 + [50] * 6
    sent = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.sent)
    assert len(sent) == len(set(sent)) == 4  # The times and the contents, to each of two workers.
    until(lambda: not client.run_on_scheduler(held))
