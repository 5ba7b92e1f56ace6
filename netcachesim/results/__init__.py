"""What a run gives: its summary and tables."""

from netcachesim.results.result import Result

__all__ = ["Result"]
