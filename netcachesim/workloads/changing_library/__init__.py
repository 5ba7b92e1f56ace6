"""A library in which contents are born and retired, and whose users hold a content each."""

from netcachesim.workloads.changing_library.workload import ChangingLibrary

__all__ = ["ChangingLibrary"]
