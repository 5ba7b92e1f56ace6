"""Ready layouts. Each returns a `Network`, which can be added to. docs/networks.md describes them."""

from netcachesim.model.builders.backbone import from_graph
from netcachesim.model.builders.plane import cells, from_sites, grid, hexagonal, poisson
from netcachesim.model.builders.tiers import star, tree

__all__ = ["cells", "from_graph", "from_sites", "grid", "hexagonal", "poisson", "star", "tree"]
