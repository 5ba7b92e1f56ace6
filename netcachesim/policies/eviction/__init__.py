"""The built-in eviction rules, one a file, and the book that holds their state."""
