"""The study of a changing library with user uploads. docs/dynamic-library.md has its method and findings."""

from netcachesim.studies.dynamic_library.claims import claims
from netcachesim.studies.dynamic_library.plots import plots
from netcachesim.studies.dynamic_library.setups import experiment
from netcachesim.studies.dynamic_library.table import table
from netcachesim.studies.study import Study

STUDY = Study(experiment, table, claims, plots)
