"""Stations that serve each other's requests, placed for the least cost."""

from netcachesim.solvers.collaborative.solver import Collaborative

__all__ = ["Collaborative"]
