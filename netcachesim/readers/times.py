"""A column of times, given as numbers or as dates."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netcachesim.model.arrays import Floats, Ints
from netcachesim.readers.columns import ask_for_unit, unit_of
from netcachesim.readers.dates import YEARS, is_clock, is_date, parse_date
from netcachesim.readers.layout import Layout, is_number
from netcachesim.readers.names import key
from netcachesim.readers.numerals import decimal_mark, numbers
from netcachesim.readers.options import option
from netcachesim.readers.source import quoted
from netcachesim.readers.table import Table

# Unix time reaches this many seconds in the year 5138, and passed this many milliseconds in 1973.
_TOO_MANY_SECONDS = 1e11
_COMPACT_DATE = re.compile(r"20[0-4]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")
_NO_DATE = np.iinfo(np.int64).min
_NO_ZONE = "dates have no zone, so a change of the clocks is not corrected"


class Stamps(NamedTuple):
    """Times as the file counts them, and the seconds in one tick."""

    ticks: NDArray[Any]
    tick: float = 1.0

    def seconds(self, rows: Ints | slice = slice(None)) -> Floats:
        """Seconds since the earliest of `rows`."""
        ticks = self.ticks[rows]
        first = ticks.min()
        since = ticks - first
        if since.dtype.kind == "f" and first:
            # Subtraction lays bare a float's error: 1700000000.1 - 1700000000 is 0.0999999.
            digits = math.floor(-math.log10(2 * np.spacing(max(abs(first), abs(ticks.max()), 1.0))))
            if digits > 0:
                since.round(digits, out=since)
        if self.tick == 1:
            return np.asarray(since, dtype=np.float64)
        return np.asarray(since / round(1 / self.tick) if self.tick < 1 else since * self.tick)


def with_date(layout: Layout, places: dict[str, int]) -> dict[str, int]:
    """`places`, with the column of days if the time column holds only the time of day."""
    days = [at for at, name in enumerate(layout.header) if key(name) in ("date", "day")]
    if not layout.header:
        days = [at for at, cell in enumerate(layout.sample[0] if layout.sample else []) if is_date(cell)]
    cells = [row[places["time"]] for row in layout.sample if len(row) > places["time"]]
    if len(days) == 1 and days[0] not in places.values() and any(map(is_clock, cells)):
        return places | {"date": days[0]}
    return places


def read_times(table: Table, other_numbers: Iterable[str]) -> tuple[Stamps, str]:
    """The table's times, and the decimal mark that they share with its `other_numbers`."""
    if "date" in table.columns:
        parts = (pc.utf8_trim_whitespace(table.columns[role]) for role in ("date", "time"))
        table.columns["time"] = pc.binary_join_element_wise(*parts, " ")
    cells = [cell.strip() for cell in table.columns["time"][:200].to_pylist()]
    if sum(map(is_date, cells)) > sum(is_number(cell) and not is_date(cell) for cell in cells):
        return Stamps(_dates(table), 1e-9), decimal_mark(table, other_numbers)
    decimal = decimal_mark(table, ["time", *other_numbers])
    return _counts(table, decimal), decimal


def _counts(table: Table, decimal: str) -> Stamps:
    ticks: NDArray[Any] = numbers(table, "time", decimal)
    tick, largest = unit_of(table, "time"), ticks.max()
    if tick is None:
        heading = key(table.layout.header[table.places["time"]]) if table.layout.header else ""
        shown = quoted(table.cell("time", int(ticks.argmax())))
        if all(_COMPACT_DATE.fullmatch(cell.strip()) for cell in table.columns["time"][:200].to_pylist()):
            raise table.source.error(
                f"time {shown} could be a date. Write dates like 2024-03-01 10:00:00, or for a count of "
                f"seconds pass {option('time_unit', 's')}.",
                table.line(int(ticks.argmax())),
            )
        if largest >= _TOO_MANY_SECONDS:
            raise ask_for_unit(table, "time", f"{shown} is too large for seconds")
        if "date" in heading and largest < 1e8:
            raise ask_for_unit(table, "time", f"the date {shown} could be a spreadsheet's count of days")
        table.source.notes.append("time is in seconds, by convention")
    if largest > 2**53 and ticks.min() >= 0:
        # Unix time in nanoseconds has more digits than a float.
        text = pc.if_else(pa.array(table.good), pc.utf8_trim_whitespace(table.columns["time"]), "0")
        if largest < 9e18 and pc.all(pc.ascii_is_decimal(text)).as_py():
            ticks = pc.cast(text, pa.int64()).to_numpy()
    return Stamps(ticks, tick or 1.0)


def _dates(table: Table) -> Ints:
    """Nanoseconds since 1970."""
    moments: Ints
    column, notes = table.columns["time"], table.source.notes
    for zone in (None, "UTC"):
        try:
            moments = pc.cast(pc.cast(column, pa.timestamp("ns", zone)), pa.int64()).to_numpy()
        except pa.ArrowInvalid:
            continue
        if moments.min() >= 0:
            notes.append("dates are converted to UTC" if zone else _NO_ZONE)
            return moments
    spellings = pc.unique(column)
    codes = pc.index_in(column, spellings).to_numpy()
    dates = [parse_date(text) for text in spellings.to_pylist()]
    day_first, month_first = (
        np.array([_NO_DATE if date[order] is None else date[order] for date in dates], np.int64)[codes]
        for order in (0, 1)
    )
    moments = _settle_order(table, day_first, month_first)
    table.reject(moments == _NO_DATE, "time", f"is not a date from {YEARS[0]} to {YEARS[-1]}")
    has_zone = np.array([date.has_zone for date in dates])[codes]
    is_usual = bool(has_zone[table.good].mean() >= 0.5)
    table.reject(
        has_zone != is_usual, "time", f"has {'no' if is_usual else 'a'} zone, unlike the other dates"
    )
    notes.append("dates are converted to UTC" if is_usual else _NO_ZONE)
    return moments


def _settle_order(table: Table, day_first: Ints, month_first: Ints) -> Ints:
    differs = day_first != month_first
    if not differs.any():
        return day_first
    order = table.source.options.date_order
    if order is None:
        by_day, by_month = day_first != _NO_DATE, month_first != _NO_DATE
        both = by_day & by_month
        if by_day.sum() != by_month.sum():
            order = "day-first" if by_day.sum() > by_month.sum() else "month-first"
        elif (by_day == by_month).all() and not np.ptp(day_first[both] - month_first[both]):
            return day_first  # Both orders give the same times from the first row on.
        else:
            row = int(differs.argmax())
            raise table.source.error(
                f"time {quoted(table.cell('time', row))} could have the day or the month first. Pass "
                f"{option('date_order', 'day-first')} or {option('date_order', 'month-first')}.",
                table.line(row),
            )
    table.source.notes.append(f"dates are {order}")
    return day_first if order == "day-first" else month_first
