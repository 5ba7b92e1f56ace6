"""Learners: what is each content worth?"""

from netcachesim.policies.learners.availability import AvailabilityUCB
from netcachesim.policies.learners.epsilon_greedy import EpsilonGreedy
from netcachesim.policies.learners.simple import Constant, Myopic
from netcachesim.policies.learners.sleeping import SleepingUCB
from netcachesim.policies.learners.smoothing import TripleSmoothing
from netcachesim.policies.learners.ucb import UCB

__all__ = ["UCB", "AvailabilityUCB", "Constant", "EpsilonGreedy", "Myopic", "SleepingUCB", "TripleSmoothing"]
