"""netcachesim: what does this caching scheme do on a network where things take time?"""

from __future__ import annotations

from netcachesim import policies, solvers, workloads
from netcachesim.engine.simulation import Simulation
from netcachesim.errors import InputError, OverloadWarning
from netcachesim.experiments import Experiment, Results, load_results
from netcachesim.model import builders
from netcachesim.model.airtime import AirTime
from netcachesim.model.catalog import Catalog
from netcachesim.model.channel import RadioChannel
from netcachesim.model.link import Link
from netcachesim.model.messages import Decision, Report, View
from netcachesim.model.mobility import Positions, RandomWaypoint
from netcachesim.model.network import Network
from netcachesim.model.outages import Outage, RandomOutages
from netcachesim.model.popularity import Zipf
from netcachesim.model.series import Series
from netcachesim.model.sites import Sites
from netcachesim.model.topology import Topology
from netcachesim.model.trace import Trace
from netcachesim.policies import EvictionRule, Learner, Policy, SlotRule
from netcachesim.readers import read_bandwidth, read_latency, read_requests
from netcachesim.readers.networks import read_sites, read_topology
from netcachesim.results import Result
from netcachesim.results.export import export_table
from netcachesim.scenario import Scenario

__all__ = [
    "AirTime",
    "Catalog",
    "Decision",
    "EvictionRule",
    "Experiment",
    "InputError",
    "Learner",
    "Link",
    "Network",
    "Outage",
    "OverloadWarning",
    "Policy",
    "Positions",
    "RadioChannel",
    "RandomOutages",
    "RandomWaypoint",
    "Report",
    "Result",
    "Results",
    "Scenario",
    "Series",
    "Simulation",
    "Sites",
    "SlotRule",
    "Topology",
    "Trace",
    "View",
    "Zipf",
    "builders",
    "export_table",
    "load_results",
    "policies",
    "read_bandwidth",
    "read_latency",
    "read_requests",
    "read_sites",
    "read_topology",
    "solvers",
    "workloads",
]
