"""Placement solvers: values and capacities in, a placement out. None needs a simulation."""

from netcachesim.solvers.greedy import Greedy
from netcachesim.solvers.knapsack import Knapsack
from netcachesim.solvers.problem import Problem, Solution, Solver

__all__ = ["Greedy", "Knapsack", "Problem", "Solution", "Solver"]
