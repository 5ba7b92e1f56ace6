"""A graph of routers, and how any listing of nodes and edges becomes one."""

from netcachesim.model.topology.topology import Topology

__all__ = ["Topology"]
