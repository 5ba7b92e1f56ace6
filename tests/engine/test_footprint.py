"""Memory, start-up, progress and Ctrl-C."""

import os
import shutil
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

import netcachesim as ncs
from netcachesim.engine import progress
from netcachesim.policies import LRU, Retina
from tests.support import link, one_cell


def steady(seconds, contents=1000, policy=None, **options):
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(contents, 1), ncs.Zipf(0.8), 100)
    network = one_cell(100, link(200))
    network.add_station("b", 100)
    return ncs.Scenario(network, demand, policy or LRU(), seconds, **options)


def peak(scenario):
    tracemalloc.start()
    try:
        scenario.run(engine="compiled", keep_requests=False)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_grows_neither_with_the_requests_nor_with_the_catalog():
    steady(1).run(engine="compiled")
    base = peak(steady(1000))
    assert peak(steady(10_000)) < 1.1 * base
    assert peak(steady(1000, contents=1_000_000)) < 1.1 * base


def test_a_run_that_cannot_fit_is_refused_with_the_estimate_and_the_mend():
    with pytest.raises(
        ncs.InputError, match=r"needs about 9\.60* TB.*100,000,000,000 requests.*keep_requests"
    ):
        steady(1e9).run()
    with pytest.raises(ncs.InputError, match=r"log of 2,000,000,000,000 slots.*longer slots"):
        steady(1e6, policy=Retina(), slot_length=1e-6).run(keep_requests=False)


def test_importing_and_help_load_nothing_heavy():
    script = (
        "import sys, netcachesim.cli\n"
        "try: netcachesim.cli.main(['--help'])\n"
        "finally: print(*sys.modules, file=sys.stderr)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr
    assert "netcachesim" in loaded.split()
    assert not {"numba", "pyomo", "matplotlib"} & set(loaded.split())


def test_a_long_run_shows_progress_on_a_terminal_only(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    steady(5).run()
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    steady(5).run()
    assert "LRU" in capsys.readouterr().err


ENDLESS = """
import signal
from tests.engine.test_footprint import steady

def announce(sim):
    yield sim.env.timeout(1)
    print("running", flush=True)

signal.signal(signal.SIGINT, signal.default_int_handler)
steady(1e12, processes=[announce]).run(engine="compiled", keep_requests=False)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_stops_a_compiled_run(pytestconfig):
    steady(1).run(engine="compiled")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ENDLESS], cwd=pytestconfig.rootpath, **pipes) as child:
        try:
            assert child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=30)[1]
        finally:
            child.kill()


CACHED = """
from netcachesim.engine.compiled.build import rule_entrance
from netcachesim.policies import FIFO
print(rule_entrance(FIFO).owner.cache_hits)
"""


def test_compiled_code_is_cached_on_disk_also_where_the_package_cannot_be_written_to(tmp_path):
    package = shutil.copytree(
        Path(ncs.__file__).parent, tmp_path / "netcachesim", ignore=lambda *_: ["__pycache__"]
    )
    # A file in the folder's place stops even a user whom permissions do not.
    (package / "engine/compiled/__pycache__").touch()
    home = {name: str(tmp_path / "home") for name in ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA")}
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")} | home
    command = [sys.executable, "-c", CACHED]
    assert [int(subprocess.check_output(command, cwd=tmp_path, env=environment)) for _ in range(2)] == [0, 1]
