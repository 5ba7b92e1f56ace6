"""Plain annotated classes as records in flat memory, for Python and for Numba alike.

Numba's own classes cannot refer to each other in cycles, and count a reference at every use, which costs more
than the simulation does. So a record here is a bare address, and each field one word of eight bytes.
"""
