"""Topologies and site lists into model objects. docs/networks.md gives the formats and their rules."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from netcachesim.readers.options import Columns, FilePath, Options

if TYPE_CHECKING:
    from netcachesim.model.sites import Sites
    from netcachesim.model.topology import Topology

__all__ = ["read_sites", "read_topology"]


def read_topology(
    path: FilePath,
    *,
    columns: Columns | None = None,
    latency_unit: str | None = None,
    rate_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    on_bad_row: str = "error",
) -> Topology:
    """Read a graph of routers: GraphML, GML, an edge list, or one of topohub's by name.

    Args:
        path: The file, which may be compressed, or a name such as "topohub:topozoo/Abilene".
        columns: The attribute that holds a node's `name`, `latitude` or `longitude`, or an edge's `delay`,
            `rate` or `length`; or `None` to leave one out. In an edge list, also `source` and `target`.
        latency_unit: The unit of delays that are bare numbers, such as "ms".
        rate_unit: The unit of rates that are bare numbers, such as "Mb/s".
        decimal: "." or ",", for an edge list with numbers such as 1,234.
        encoding: The text's code page, such as "cp1251".
        on_bad_row: "error" stops at a bad node or edge; "skip" leaves it out and says so in the notes.
    """
    from netcachesim.readers import hub
    from netcachesim.readers.reading import read

    options = Options(
        columns=columns,
        latency_unit=latency_unit,
        rate_unit=rate_unit,
        decimal=decimal,
        encoding=encoding,
        on_bad_row=on_bad_row,
    )
    if hub.is_named(path):
        return hub.load(path, options)
    return cast("Topology", read(path, "topology", options).model)


def read_sites(
    path: FilePath, *, columns: Columns | None = None, encoding: str | None = None, on_bad_row: str = "error"
) -> Sites:
    """Read a table of places in decimal degrees, OpenCelliD's included.

    `columns` places `latitude`, `longitude` and `name`. The other options are those of `read_requests`.
    """
    from netcachesim.readers.reading import read

    options = Options(columns=columns, encoding=encoding, on_bad_row=on_bad_row)
    return cast("Sites", read(path, "sites", options).model)
