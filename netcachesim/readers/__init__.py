"""Files into model objects. docs/formats.md gives the formats and their rules.

Only the `read_` functions are public. Each imports the parsers when it is called.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from netcachesim.readers import opened
from netcachesim.readers.networks import read_sites, read_topology
from netcachesim.readers.options import Columns, FilePath, Options
from netcachesim.units import Quantity

if TYPE_CHECKING:
    from netcachesim.model.series import Bandwidth, Latency
    from netcachesim.model.trace import Trace

__all__ = ["read_bandwidth", "read_latency", "read_requests", "read_sites", "read_topology"]


def read_requests(
    path: FilePath,
    size: Quantity | None = None,
    *,
    columns: Columns | None = None,
    time_unit: str | None = None,
    size_unit: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    on_bad_row: str = "error",
) -> Trace:
    """Read a request trace: delimited text, a list of ids, ratings, an access log, oracleGeneral or Parquet.

    Args:
        path: The file, which may be compressed.
        size: The size of each content that has none in the file, such as "700 MB".
        columns: Where `time`, `content`, `size`, `user` and `station` are: a name in the header, a position
            counted from 0, or `None` to leave one out.
        time_unit: The unit of times that are numbers, such as "ms".
        size_unit: The unit of the sizes, such as "kB".
        date_order: "day-first" or "month-first", for dates such as 01/02/2024.
        decimal: "." or ",", for numbers such as 1,234.
        encoding: The text's code page, such as "cp1251".
        on_bad_row: "error" stops at a bad row; "skip" leaves it out and says so in the notes.
    """
    options = Options(
        size=size,
        columns=columns,
        time_unit=time_unit,
        size_unit=size_unit,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        on_bad_row=on_bad_row,
    )
    return cast("Trace", _read(path, "requests", options))


def read_bandwidth(
    path: FilePath,
    *,
    columns: Columns | None = None,
    time_unit: str | None = None,
    rate_unit: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    on_bad_row: str = "error",
) -> Bandwidth:
    """Read a measured rate: Mahimahi, G-NetTrack, Sabre, iperf3, or a table of times and rates.

    `columns` places `rate`, and `time` (with or without `end`) or `duration`. `rate_unit` is the rates' unit,
    such as "kb/s". The other options are those of `read_requests`.
    """
    options = Options(
        columns=columns,
        time_unit=time_unit,
        rate_unit=rate_unit,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        on_bad_row=on_bad_row,
    )
    return cast("Bandwidth", _read(path, "bandwidth", options))


def read_latency(
    path: FilePath,
    *,
    columns: Columns | None = None,
    time_unit: str | None = None,
    latency_unit: str | None = None,
    interval: Quantity | None = None,
    probe: int | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    on_bad_row: str = "error",
) -> Latency:
    """Read measured round trips: ping's output, a table, RIPE Atlas results, or a square matrix.

    A matrix gives a `LatencyMatrix`, which can also `connect` a network's stations.

    `columns` places `latency` and `time`, and `latency_unit` is the round trips' unit, such as "ms".
    `interval` is the time between samples, such as "200 ms", and replaces any time stamps. `probe` chooses
    one probe's results from RIPE Atlas. The other options are those of `read_requests`.
    """
    options = Options(
        columns=columns,
        time_unit=time_unit,
        latency_unit=latency_unit,
        interval=interval,
        probe=probe,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        on_bad_row=on_bad_row,
    )
    return cast("Latency", _read(path, "latency", options))


def _read(path: FilePath, kind: str, options: Options) -> object:
    from netcachesim.readers.reading import read

    return opened.once(path, repr((kind, options)), lambda: read(path, kind, options).model)
