"""The study of Yang and Thomos's rolling horizon. docs/rolling-horizon.md has its method and findings."""

from netcachesim.studies.rolling_horizon.claims import claims
from netcachesim.studies.rolling_horizon.plots import plots
from netcachesim.studies.rolling_horizon.setups import experiment
from netcachesim.studies.rolling_horizon.table import table
from netcachesim.studies.study import Study

STUDY = Study(experiment, table, claims, plots)
