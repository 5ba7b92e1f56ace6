"""The SimPy data plane. It can do everything, and is the reference for any other."""
