"""Every general policy on the same workloads. docs/fill-aware.md has the findings."""

from netcachesim.studies.league.plots import plots
from netcachesim.studies.league.ranking import claims, table
from netcachesim.studies.league.setups import experiment
from netcachesim.studies.study import Study

STUDY = Study(experiment, table, claims, plots)
