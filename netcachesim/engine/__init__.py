"""Simulated time: a control plane of SimPy processes, and a data plane behind `plane.DataPlane`."""
