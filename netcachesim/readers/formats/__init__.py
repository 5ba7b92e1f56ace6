"""The file formats. To add one, write a module that has a `FORMAT`, and name it below."""

from importlib import import_module

from netcachesim.readers.formats.base import Format

# Where two formats fit a file equally well, the earlier one reads it.
_MODULES = (
    "oracle_general",
    "parquet",
    "sabre",
    "iperf3",
    "ripe_atlas",
    "access_log",
    "ping",
    "latency_matrix",
    "ratings",
    "g_nettrack",
    "webcachesim",
    "request_table",
    "id_list",
    "mahimahi",
    "rate_table",
    "latency_table",
    "graphml",
    "gml",
    "opencellid",
    "site_list",
    "rocketfuel",
    "edge_list",
)
FORMATS: tuple[Format, ...] = tuple(import_module(f"{__name__}.{name}").FORMAT for name in _MODULES)
