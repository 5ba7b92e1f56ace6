"""The built-in eviction rules, one a file, and the book that holds their state.

The registry finds each by the `SCHEMES` of its file.
"""
