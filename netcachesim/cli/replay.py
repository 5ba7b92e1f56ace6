"""`netcachesim replay`."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from netcachesim import readers
from netcachesim.cli import file_options as flags
from netcachesim.cli.output import Jobs, Seeds, finish, print_headlines
from netcachesim.experiments.replay import comparison, star
from netcachesim.model.link import Link
from netcachesim.model.series import Series
from netcachesim.units import parse_rate, parse_time


def replay(
    trace: Annotated[Path, typer.Argument(metavar="TRACE", help="A file of requests.")],
    cache: Annotated[
        str, typer.Option(metavar="SIZE", help="Each station's cache: 2GB, or 5% of all contents.")
    ],
    policy: Annotated[str, typer.Option(metavar="NAMES", help="Policies to compare, with commas.")] = "lru",
    stations: Annotated[
        int | None, typer.Option(metavar="N", help="By default the trace's own, or 1.")
    ] = None,
    backhaul: Annotated[str | None, typer.Option(metavar="RATE|FILE", help="Each backhaul's rate.")] = None,
    latency: Annotated[
        str | None,
        typer.Option(metavar="TIME|FILE", help="Each backhaul's delay one way, or a file of round trips."),
    ] = None,
    slot: Annotated[str | None, typer.Option(metavar="TIME", help="The slot length, such as 6h.")] = None,
    warmup: Annotated[str, typer.Option(metavar="TIME", help="Leave this much out of every figure.")] = "0",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Store the results here.")] = None,
    seeds: Seeds = None,
    jobs: Jobs = None,
    size: flags.Size = None,
    columns: flags.Columns = None,
    time_unit: flags.TimeUnit = None,
    size_unit: flags.SizeUnit = None,
    rate_unit: flags.RateUnit = None,
    interval: flags.Interval = None,
    date_order: flags.DateOrder = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    on_bad_row: flags.OnBadRow = "error",
) -> None:
    """Compare policies on a request trace, over stations whose backhaul takes time.

    --rate-unit is for the backhaul's file, --interval for the latency's, --on-bad-row for every file, and the
    other flags about files for the trace.
    """
    read_rate = partial(readers.read_bandwidth, rate_unit=rate_unit, on_bad_row=on_bad_row)
    read_delay = partial(readers.read_latency, interval=interval, on_bad_row=on_bad_row)
    rate = None if backhaul is None else _measured("--backhaul", backhaul, parse_rate, read_rate)
    delay = 0 if latency is None else _measured("--latency", latency, parse_time, read_delay)
    link = Link(rate, delay)
    requests = readers.read_requests(
        trace,
        size,
        columns=columns,
        time_unit=time_unit,
        size_unit=size_unit,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        on_bad_row=on_bad_row,
    )
    names = [name.strip() for name in policy.split(",")]
    experiment = comparison(star(requests, stations, cache, link), requests, names, slot, warmup)
    results = experiment.changed(seeds=seeds).run(out, jobs)
    for path, model in ((trace, requests), (backhaul, rate), (latency, delay)):
        if notes := getattr(model, "notes", ()):
            print(f"{Path(str(path)).name}:", *notes, sep="\n  ")
    print_headlines(results, sized=requests.sizes is not None)
    finish(results, out)


def _measured(
    option: str, text: str, parse: Callable[[str, str], float], read: Callable[[Path], Series]
) -> float | Series:
    """A quantity if the text begins like one and names no file; else a file."""
    is_quantity = re.fullmatch(r"\s*[-+]?\.?\d[^.]*(\.\d[^.]*)?", text) and not Path(text).is_file()
    return parse(text, option) if is_quantity else read(Path(text))
