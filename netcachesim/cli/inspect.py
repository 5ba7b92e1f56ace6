"""`netcachesim inspect`: what the readers make of a file."""

from json import dumps
from typing import Annotated

import typer

from netcachesim.cli import file_options as flags


def inspect(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Requests, a measured link, sites or a topology.")
    ],
    kind: Annotated[
        str | None,
        typer.Option(help="requests, bandwidth, latency, sites or topology. By default the content decides."),
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    size: flags.Size = None,
    columns: flags.Columns = None,
    time_unit: flags.TimeUnit = None,
    size_unit: flags.SizeUnit = None,
    rate_unit: flags.RateUnit = None,
    latency_unit: flags.LatencyUnit = None,
    probe: flags.Probe = None,
    interval: flags.Interval = None,
    date_order: flags.DateOrder = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    on_bad_row: flags.OnBadRow = "error",
) -> None:
    """Show how a file is understood: its format, columns, units and facts, and any rows set aside."""
    from netcachesim.readers.options import Options
    from netcachesim.readers.reading import facts_of

    options = Options(
        size=size,
        columns=columns,
        time_unit=time_unit,
        size_unit=size_unit,
        rate_unit=rate_unit,
        latency_unit=latency_unit,
        probe=probe,
        interval=interval,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        on_bad_row=on_bad_row,
    )
    facts = facts_of(file, kind, options)
    # Plain echo, since the notes quote the user's text and rich would take brackets for markup.
    typer.echo(dumps(facts, indent=2) if json else "\n".join(_lines(facts)))


def _lines(facts: dict[str, object]) -> list[str]:
    lines = []
    for name, value in facts.items():
        if isinstance(value, list):
            lines += [name, *(f"  - {item}" for item in value)]
        else:
            shown = "not given" if value is None else f"{value:.10g}" if isinstance(value, float) else value
            lines.append(f"{name:<11} {shown}")
    return lines
