"""The study of coded caching with bandits. docs/coded.md has its method and findings."""

from netcachesim.studies.coded.claims import claims
from netcachesim.studies.coded.plots import plots
from netcachesim.studies.coded.setups import experiment
from netcachesim.studies.coded.table import table
from netcachesim.studies.study import Study

STUDY = Study(experiment, table, claims, plots)
