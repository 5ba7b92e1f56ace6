"""The study of "RETINA: realism-oriented intelligent caching". docs/retina.md has its method and findings."""

from netcachesim.studies.retina.claims import claims
from netcachesim.studies.retina.plots import plots
from netcachesim.studies.retina.setups import experiment
from netcachesim.studies.retina.table import table
from netcachesim.studies.study import Study

STUDY = Study(experiment, table, claims, plots)
