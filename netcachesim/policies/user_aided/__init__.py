"""Caching a changing library with the users' help. docs/dynamic-library.md has the method and findings."""

from netcachesim.policies.user_aided.schemes import SCHEMES, UserAided

__all__ = ["SCHEMES", "UserAided"]
