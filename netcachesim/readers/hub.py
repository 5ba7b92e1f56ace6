"""topohub's topologies, by name."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from netcachesim.errors import InputError, missing_extra, suggestion
from netcachesim.model.topology import Topology
from netcachesim.model.topology.listing import Entry, Listing
from netcachesim.readers.graphs import heed
from netcachesim.readers.options import FilePath, Options

_PREFIX = "topohub:"


def is_named(path: object) -> bool:
    """Whether this is a name such as "topohub:topozoo/Abilene", and no file."""
    return isinstance(path, str | os.PathLike) and os.fsdecode(path).startswith(_PREFIX)


def load(path: FilePath, options: Options) -> Topology:
    """The topology of this name. Its group, such as "topozoo/", may be left out if only one has the name."""
    given = os.fsdecode(path)
    try:
        import topohub
    except ImportError:
        raise InputError(missing_extra(f'"{given}"', "zoo")) from None
    folder = Path(topohub.__file__).parent / "data"
    keys = sorted(
        file.relative_to(folder).as_posix().removesuffix(".json") for file in folder.rglob("*.json")
    )
    name = given.removeprefix(_PREFIX).replace("\\", "/").strip()
    found = [key for key in keys if f"/{key}".lower().endswith(f"/{name}".lower())]
    if len(found) != 1:
        mend = f"Choose from: {', '.join(found[:20])}." if found else suggestion(name, keys)
        raise InputError(f'topohub has {len(found) or "no"} topologies named "{name}". {mend}')
    graph = topohub.get(found[0])
    listing = Listing(
        nodes=[_node(node) for node in graph["nodes"]],
        edges=[Entry((str(e.pop("source")), str(e.pop("target"))), e) for e in graph["edges"]],
        notes=[f"{found[0]}, from topohub {topohub.__version__}"],
        error=lambda words: InputError(f"{given} {words}"),
    )
    return Topology(heed(listing, options))


def _node(node: dict[str, Any]) -> Entry:
    node["lon"], node["lat"] = node.pop("pos", (None, None))
    return Entry((str(node.pop("id")),), node)
