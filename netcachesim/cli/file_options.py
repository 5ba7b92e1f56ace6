"""The flags that settle how a file is read, which several commands share."""

from typing import Annotated

import typer

Size = Annotated[str | None, typer.Option(help="The size of contents that have none: 700MB.")]
Columns = Annotated[
    str | None, typer.Option(help="Columns by name or by position from 0: time=0,content=url.")
]
TimeUnit = Annotated[str | None, typer.Option(help="The unit of the times: ms.")]
SizeUnit = Annotated[str | None, typer.Option(help="The unit of the sizes: kB.")]
RateUnit = Annotated[str | None, typer.Option(help="The unit of the rates: Mb/s.")]
LatencyUnit = Annotated[str | None, typer.Option(help="The unit of the round trips or delays: ms.")]
Probe = Annotated[int | None, typer.Option(help="The RIPE Atlas probe whose results to read.")]
Interval = Annotated[str | None, typer.Option(help="The time between pings: 200ms.")]
DateOrder = Annotated[str | None, typer.Option(help="day-first or month-first.")]
Decimal = Annotated[str | None, typer.Option(help='The decimal mark: "." or ",".')]
Encoding = Annotated[str | None, typer.Option(help="The text's code page: cp1251.")]
OnBadRow = Annotated[str, typer.Option(help="error or skip.")]
