"""The built-in eviction rules, one a file, and the arrays that hold their state."""
