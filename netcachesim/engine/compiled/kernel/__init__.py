"""The data plane as functions over records (see `native`), which Numba compiles.

It is plain Python too: with NUMBA_DISABLE_JIT=1 it runs as it stands, slowly, under a debugger or coverage.
Each module follows its namesake in `engine.reference`, which says why each step is as it is.
"""
