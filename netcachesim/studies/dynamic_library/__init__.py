"""The study of a changing library with user uploads. docs/dynamic-library.md has its method and findings."""

from netcachesim.studies.dynamic_library import claims, plots, setups, table
from netcachesim.studies.study import Study

STUDY = Study(setups.experiment, table.table, claims.claims, plots.plots)

__all__ = ["STUDY"]
