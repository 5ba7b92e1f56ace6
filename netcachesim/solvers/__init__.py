"""Placement solvers: values and capacities in, a placement out. None needs a simulation."""

from netcachesim.solvers.coded import Coded
from netcachesim.solvers.collaborative import Collaborative
from netcachesim.solvers.femto import FemtoGreedy
from netcachesim.solvers.greedy import Greedy
from netcachesim.solvers.knapsack import Knapsack
from netcachesim.solvers.problem import Problem, Solution, Solver
from netcachesim.solvers.uncoded import Uncoded

__all__ = [
    "Coded",
    "Collaborative",
    "FemtoGreedy",
    "Greedy",
    "Knapsack",
    "Problem",
    "Solution",
    "Solver",
    "Uncoded",
]
