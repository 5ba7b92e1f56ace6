"""`netcachesim replay`."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from netcachesim import readers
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
    size: Annotated[
        str | None, typer.Option("--size", metavar="SIZE", help="For contents that have none.")
    ] = None,
    warmup: Annotated[str, typer.Option(metavar="TIME", help="Leave this much out of every figure.")] = "0",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Store the results here.")] = None,
    seeds: Seeds = None,
    jobs: Jobs = None,
) -> None:
    """Compare policies on a request trace, over stations whose backhaul takes time."""
    link = Link(
        rate=None
        if backhaul is None
        else _measured("--backhaul", backhaul, parse_rate, readers.read_bandwidth),
        delay=0 if latency is None else _measured("--latency", latency, parse_time, readers.read_latency),
    )
    requests = readers.read_requests(trace, size=size)
    names = [name.strip() for name in policy.split(",")]
    experiment = comparison(star(requests, stations, cache, link), requests, names, slot, warmup)
    results = experiment.changed(seeds=seeds).run(out, jobs)
    for note in requests.notes:
        print(f"{trace.name}: {note}")
    print_headlines(results, sized=requests.sizes is not None)
    finish(results, out)


def _measured(
    option: str, text: str, parse: Callable[[str, str], float], read: Callable[[Path], Series]
) -> float | Series:
    """A quantity if the text begins like one and names no file; else a file."""
    is_quantity = re.fullmatch(r"\s*[-+]?\.?\d[^.]*(\.\d[^.]*)?", text) and not Path(text).is_file()
    return parse(text, option) if is_quantity else read(Path(text))
