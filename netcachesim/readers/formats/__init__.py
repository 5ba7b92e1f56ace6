"""The file formats. To add one, write a module that has a `FORMAT`, and name it below."""

from importlib import import_module

from netcachesim.readers.formats.base import Format

# Where two formats fit a file equally well, the earlier one reads it.
_MODULES = (
    "oracle_general",
    "ping",
    "ratings",
    "request_table",
    "mahimahi",
    "rate_table",
)
FORMATS: tuple[Format, ...] = tuple(import_module(f"{__name__}.{name}").FORMAT for name in _MODULES)
