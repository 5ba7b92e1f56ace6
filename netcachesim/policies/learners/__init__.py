"""Learners: what is each content worth?"""

from netcachesim.policies.learners.availability import AvailabilityUCB as AvailabilityUCB
from netcachesim.policies.learners.epsilon_greedy import EpsilonGreedy as EpsilonGreedy
from netcachesim.policies.learners.simple import Constant as Constant, Myopic as Myopic
from netcachesim.policies.learners.sleeping import SleepingUCB as SleepingUCB
from netcachesim.policies.learners.smoothing import TripleSmoothing as TripleSmoothing
from netcachesim.policies.learners.ucb import UCB as UCB
