"""The control plane: slots, reports, decisions, fills and broadcasts."""
