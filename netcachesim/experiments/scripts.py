"""Loading a user's script."""

from __future__ import annotations

import runpy
import sys
import traceback
from pathlib import Path

from netcachesim.errors import InputError, instance_of, misspelt_keyword
from netcachesim.experiments.experiment import MOST_KEPT, Experiment
from netcachesim.scenario import Scenario


def load_script(path: Path) -> Experiment:
    """Run the script, not as `__main__`, and take its variable `experiment` or else `scenario`."""
    if not path.is_file():
        raise InputError(f'script "{path}" does not exist. Check the path.')
    sys.path.insert(0, str(path.parent.absolute()))
    arguments, sys.argv = sys.argv, [str(path)]
    try:
        variables = runpy.run_path(str(path))
    except Exception as error:
        raise InputError(_located(path, error)) from error
    finally:
        sys.argv = arguments
    if "experiment" in variables:
        example = "Experiment(build, grid, seeds)"
        experiment = instance_of(f"{path}: experiment", variables["experiment"], Experiment, example)
    elif "scenario" in variables:
        example = "Scenario(network, workload, policy)"
        scenario = instance_of(f"{path}: scenario", variables["scenario"], Scenario, example)
        grid = {"policy": {scenario.policy.name: scenario.policy}}
        keep = scenario._plan().expected_requests <= MOST_KEPT
        experiment = Experiment(lambda policy: scenario, grid, keep_requests=keep)
    else:
        raise InputError(f'{path} has no variable "experiment" or "scenario". Assign one at its top level.')
    experiment._script = str(path)
    return experiment


def _located(path: Path, error: Exception) -> str:
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"{path}{f', line {lines[-1]}' if lines else ''}: {misspelt_keyword(error) or message}"
