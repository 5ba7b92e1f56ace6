"""Plain descriptions of what is simulated. Nothing here keeps time."""
