"""`netcachesim replay`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from netcachesim import readers
from netcachesim.cli import file_options as flags
from netcachesim.cli.output import Jobs, Seeds, finish, print_headlines
from netcachesim.errors import InputError
from netcachesim.experiments.replay import backbone, cells, comparison, star
from netcachesim.model.link import Link
from netcachesim.model.series import Series
from netcachesim.model.sites import Sites
from netcachesim.readers.networks import read_sites, read_topology
from netcachesim.readers.source import printable
from netcachesim.units import has_unit, parse_rate, parse_time

T = TypeVar("T")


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
    topology: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A graph of routers, or a name: topohub:topozoo/Abilene."),
    ] = None,
    origin: Annotated[
        str | None,
        typer.Option(metavar="NODE", help="Where the origin is. By default the node with most links."),
    ] = None,
    cache_at: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE", help="A node with a cache; repeat it. By default all but the origin."),
    ] = None,
    users_at: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE", help="A node with users; repeat it. By default all but the origin."),
    ] = None,
    unreachable: Annotated[
        str | None, typer.Option(metavar="error|drop", help="For nodes with no path to the origin.")
    ] = None,
    sites: Annotated[
        str | None, typer.Option(metavar="FILE", help="Latitudes and longitudes of cells.")
    ] = None,
    radius: Annotated[
        str | None, typer.Option(metavar="DISTANCE", help="A cell's reach. By default 200m.")
    ] = None,
    users: Annotated[
        str | None,
        typer.Option(metavar="N|FILE", help="How many users, or their places. By default 10 a site."),
    ] = None,
    sampling: Annotated[
        str | None,
        typer.Option(
            metavar="HOW", help="How each link follows its file: in-order, offset, independent or blocks."
        ),
    ] = None,
    block: Annotated[str | None, typer.Option(metavar="TIME", help="The length of a block: 10s.")] = None,
    backhaul_mean: Annotated[
        str | None, typer.Option(metavar="RATE", help="Scale the backhaul's file to this mean.")
    ] = None,
    network_columns: Annotated[
        str | None, typer.Option(help="--columns for the topology or the sites: latitude=1,longitude=2.")
    ] = None,
    size: flags.Size = None,
    columns: flags.Columns = None,
    time_unit: flags.TimeUnit = None,
    size_unit: flags.SizeUnit = None,
    rate_unit: flags.RateUnit = None,
    latency_unit: flags.LatencyUnit = None,
    interval: flags.Interval = None,
    probe: flags.Probe = None,
    date_order: flags.DateOrder = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    on_bad_row: flags.OnBadRow = "error",
) -> None:
    """Compare policies on a request trace, over stations whose backhaul takes time.

    The stations are a star, the nodes of --topology, or cells at --sites.

    --rate-unit is for the backhaul's file, and --latency-unit, --interval and --probe for the latency's;
    without such a file, the units are for the topology. --on-bad-row is for every file, and the other flags
    about files are for the trace.
    """
    layouts = _given(stations=stations, topology=topology, sites=sites)
    if len(layouts) > 1:
        raise InputError(f"{' and '.join(layouts)} each lay out the network. Keep one.")
    _need(
        topology, "--topology", origin=origin, cache_at=cache_at, users_at=users_at, unreachable=unreachable
    )
    _need(sites, "--sites", radius=radius, users=users)
    _need(topology or sites, "--topology or --sites", network_columns=network_columns)

    read_rate = partial(readers.read_bandwidth, rate_unit=rate_unit, on_bad_row=on_bad_row)
    read_delay = partial(
        readers.read_latency, latency_unit=latency_unit, interval=interval, probe=probe, on_bad_row=on_bad_row
    )
    rate = None if backhaul is None else _measured("--backhaul", backhaul, parse_rate, read_rate)
    delay = None if latency is None else _measured("--latency", latency, parse_time, read_delay)
    read: dict[str | None, object] = {backhaul: rate, latency: delay}
    has_rates, has_delays = isinstance(rate, Series), isinstance(delay, Series)
    _need(has_rates, "a file for --backhaul", backhaul_mean=backhaul_mean)
    _need(has_rates or has_delays, "a file for --backhaul or --latency", sampling=sampling, block=block)
    if isinstance(rate, Series) and backhaul_mean is not None:
        rate = rate.scaled(backhaul_mean)
    rate, delay = (_sampled(value, sampling, block) for value in (rate, delay))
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
    link = Link(rate, 0 if delay is None else delay)
    if topology is not None:
        read_graph = partial(
            read_topology,
            latency_unit=None if has_delays else latency_unit,
            rate_unit=None if has_rates else rate_unit,
        )
        read[topology] = graph = _network_file(read_graph, topology, network_columns, on_bad_row)
        network = backbone(graph, origin, cache, cache_at, users_at, rate, delay, unreachable)
    elif sites is not None:
        read[sites] = masts = _network_file(read_sites, sites, network_columns, on_bad_row)
        read[users] = crowd = _crowd(users, on_bad_row)
        network = cells(masts, radius, crowd, cache, link)
    else:
        network = star(requests, stations, cache, link)

    names = [name.strip() for name in policy.split(",")]
    results = comparison(network, requests, names, slot, warmup).changed(seeds=seeds).run(out, jobs)
    for path, model in ((trace, requests), *read.items(), ("the network", network)):
        if notes := getattr(model, "notes", ()):
            print(f"{Path(str(path)).name}:", *map(printable, notes), sep="\n  ")
    print_headlines(results, sized=requests.sizes is not None)
    finish(results, out)


def _measured(
    option: str, text: str, parse: Callable[[str, str], float], read: Callable[[Path], Series]
) -> float | Series:
    """A quantity if the text begins like one and names no file; else a file."""
    is_quantity = re.fullmatch(r"\s*[-+]?\.?\d[^.]*(\.\d[^.]*)?", text) and not Path(text).is_file()
    if not is_quantity:
        return read(Path(text))
    if (value := parse(text, option)) and not has_unit(text):
        unit = "seconds" if parse is parse_time else "bits a second"
        warnings.warn(f"{option} {text} has no unit, so it is taken as {value:,.15g} {unit}.", stacklevel=1)
    return value


def _sampled(value: float | Series | None, how: str | None, block: str | None) -> float | Series | None:
    return value.sampled(how or "in-order", block) if isinstance(value, Series) else value


def _crowd(users: str | None, on_bad_row: str) -> int | Sites | None:
    if users is None:
        return None
    return int(users) if re.fullmatch(r"-?[0-9]{1,9}", users) else read_sites(users, on_bad_row=on_bad_row)


def _network_file(read: Callable[..., T], path: str, columns: str | None, on_bad_row: str) -> T:
    try:
        return read(path, columns=columns, on_bad_row=on_bad_row)
    except InputError as error:
        # Here --columns is for the trace.
        raise InputError(str(error).replace("(--columns", "(--network-columns")) from None


def _given(**values: object) -> list[str]:
    """The flags that have a value."""
    return [f"--{name.replace('_', '-')}" for name, value in values.items() if value not in (None, [])]


def _need(present: object, what: str, **values: object) -> None:
    """Refuse these flags unless what they are for is there."""
    if not present and (given := _given(**values)):
        raise InputError(f"{given[0]} has no meaning without {what}. Give that, or leave it out.")
