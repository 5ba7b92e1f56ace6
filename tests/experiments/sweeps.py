"""A user's script, and ways to run it as a real command and to watch it."""

import subprocess
import sys
import time
from pathlib import Path

SCRIPT = """
import os, time
import numpy as np
import netcachesim as ncs

LOG, GATE = {log!r}, {gate!r}

class Counting(ncs.Learner):
    def start(self, view):
        self.seen = np.zeros(view.shape)

    def observe(self, report):
        self.seen += report.requests

    def values(self, view):
        return self.seen

trace = ncs.read_requests("trace.csv", size="1 kB")

def build(cache):
    def announce(sim):
        with open(LOG, "a") as log:
            log.write(f"{{cache}} {{sim.seed}} {{os.getpid()}}\\n")
        while os.path.exists(f"{{GATE}}-{{cache}}-{{sim.seed}}"):
            time.sleep(0.01)
        yield sim.env.timeout(0)

    net = ncs.Network()
    for name in "ab":
        net.add_station(name, 1000 * cache, backhaul=ncs.Link(rate="1 Mb/s"))
    policy = ncs.policies.Periodic(Counting(), ncs.solvers.Greedy())
    return ncs.Scenario(net, ncs.workloads.Replay(trace), policy, slot_length=20, processes=[announce])

experiment = ncs.Experiment(build, {{"cache": [1, 2, 3]}}, seeds=3)
"""


class Project:
    """A folder with the script and its trace. Each run logs its start, and waits there while it is held."""

    def __init__(self, folder):
        self.folder, self.log = folder, folder / "log"
        self.script, self.trace = folder / "sweep.py", folder / "trace.csv"
        self.script.write_text(SCRIPT.format(log=str(self.log), gate=str(folder / "gate")))
        self.trace.write_text("time,content\n" + "".join(f"{t},c{t * t % 11}\n" for t in range(100)))
        self.log.touch()

    def edit(self, old, new):
        assert old in self.script.read_text()
        self.script.write_text(self.script.read_text().replace(old, new))

    def hold(self, cache, seed):
        gate = self.folder / f"gate-{cache}-{seed}"
        gate.touch()
        return gate

    def start(self, *arguments):
        command = [sys.executable, "-m", "netcachesim", "run", "sweep.py", *map(str, arguments)]
        return subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        )

    def started(self):
        """(cache, seed, process id) for each run that has begun."""
        return [tuple(map(int, line.split())) for line in self.log.read_text().split("\n")[:-1]]

    def worker_of(self, cache, seed):
        """Waits for that run to begin."""
        return until(lambda: next((pid for *run, pid in self.started() if run == [cache, seed]), None))

    def table(self, out):
        return Path(self.folder, out, "summary.csv").read_text()


def until(condition, seconds=200):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.002)
    return value
