"""What changes around the caches while they run: where users are, and what has failed."""
