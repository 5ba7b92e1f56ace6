"""Every script in scenarios/ runs, as a user would run it."""

import subprocess
import sys
from pathlib import Path

import pytest

from netcachesim.experiments.scripts import load_script

SCRIPTS = sorted((Path(__file__).parent.parent / "scenarios").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_the_script_runs_and_offers_itself_to_the_command_line(script, tmp_path):
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert any(character.isdigit() for character in ran.stdout)
    assert load_script(script).seeds
