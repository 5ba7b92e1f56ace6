"""Many runs: grids, seeds and executors."""

from netcachesim.experiments.experiment import Experiment
from netcachesim.experiments.results import Results
from netcachesim.experiments.store import load_results

__all__ = ["Experiment", "Results", "load_results"]
