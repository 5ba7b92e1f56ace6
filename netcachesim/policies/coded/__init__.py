"""Sengupta, Amuru, Tandon, Buehrer and Clancy, "Learning distributed caching strategies in small cell
networks", ISWCS 2014. docs/coded.md says where we depart from the print.
"""

from netcachesim.policies.coded.learner import ZipfUCB
from netcachesim.policies.coded.schemes import SCHEMES, JointCoded

__all__ = ["SCHEMES", "JointCoded", "ZipfUCB"]
