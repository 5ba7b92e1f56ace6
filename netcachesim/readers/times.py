"""A column of times, given as numbers or as dates."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.column import Held, Seconds
from netcachesim.readers.columns import ask_for_unit, unit_of
from netcachesim.readers.dates import YEARS, is_clock, is_date, parse_date
from netcachesim.readers.layout import Layout, is_number
from netcachesim.readers.names import key
from netcachesim.readers.numerals import decimal_mark, numbers
from netcachesim.readers.source import Source
from netcachesim.readers.table import Heading, Table
from netcachesim.readers.wording import option, quoted, sorting_note

# Unix time reaches this many seconds in the year 5138, and passed this many milliseconds in 1973.
_TOO_MANY_SECONDS = 1e11
_COMPACT_DATE = re.compile(r"20[0-4]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")
# Days since 1900, for the years from 2009 to 2036.
_SERIAL_DATE = re.compile(r"4\d{4}([.,]\d+)?")
_LONG_GAP = 20
_NO_DATE = np.iinfo(np.int64).min


class Stamps(NamedTuple):
    """Times as the file counts them, and the seconds in one tick."""

    ticks: NDArray[Any]
    tick: float = 1.0

    def seconds(self, rows: Ints | slice = slice(None)) -> Floats:
        """Seconds since the earliest of `rows`."""
        ticks = self.ticks[rows]
        return Seconds.since(Held(ticks), ticks.min(), ticks.max(), self.tick).whole()


def with_date(layout: Layout, places: dict[str, int]) -> dict[str, int]:
    """`places`, with the column of days if the time column holds only the time of day."""
    days = [at for at, name in enumerate(layout.header) if key(name) in ("date", "day")]
    if not layout.header:
        first = layout.sample[0][: layout.width] if layout.sample else []
        days = [at for at, cell in enumerate(first) if is_date(cell)]
    if "time" not in places:
        return places
    cells = [row[places["time"]] for row in layout.sample if len(row) > places["time"]]
    if len(days) == 1 and days[0] not in places.values() and any(map(is_clock, cells)):
        return places | {"date": days[0]}
    return places


def read_times(table: Table, other_numbers: Iterable[str], role: str = "time") -> tuple[Stamps, str]:
    """The table's times, and the decimal mark that they share with its `other_numbers`."""
    if "date" in table.columns:
        parts = (pc.utf8_trim_whitespace(table.columns[name]) for name in ("date", role))
        table.columns[role] = pc.binary_join_element_wise(*parts, " ")
    cells = [cell.strip() for cell in table.columns[role][:200].to_pylist()]
    if sum(map(is_date, cells)) > sum(is_number(cell) and not is_date(cell) for cell in cells):
        return Stamps(read_dates(table, role), 1e-9), decimal_mark(table, other_numbers)
    decimal = decimal_mark(table, [role, *other_numbers])
    ticks: NDArray[Any] = numbers(table, role, decimal)
    tick, largest = tick_of(table, role, cells, ticks.max()), ticks.max()
    if largest > 2**53 and ticks.min() >= 0:
        # Unix time in nanoseconds has more digits than a float.
        text = pc.if_else(pa.array(table.good), pc.utf8_trim_whitespace(table.columns[role]), "0")
        if largest < 9e18 and pc.all(pc.ascii_is_decimal(text)).as_py():
            ticks = pc.cast(text, pa.int64()).to_numpy()
    return Stamps(ticks, tick), decimal


def tick_of(table: Heading, role: str, first_cells: Sequence[str], largest: float) -> float:
    """The seconds in one unit of a column of numbers, unless they cast doubt on the convention."""
    if tick := unit_of(table, role):
        return tick
    if all(map(_COMPACT_DATE.fullmatch, first_cells)):
        raise table.source.error(
            f"has times such as {quoted(first_cells[0])}, which could be a date. Write dates like "
            f"2024-03-01 10:00:00, or for a count of seconds pass {option('time_unit', 's')}."
        )
    if largest >= _TOO_MANY_SECONDS:
        raise ask_for_unit(table, role, f"{largest:.15g} is too large for seconds")
    is_serial = all(map(_SERIAL_DATE.fullmatch, first_cells)) and not all(map(str.isdecimal, first_cells))
    if ("date" in key(table.name(role)) and largest < 1e8) or (is_serial and largest < 50_000):
        raise ask_for_unit(table, role, f"the date {largest:g} could be a spreadsheet's count of days")
    table.source.notes.append("time is in seconds, by convention")
    return 1.0


def in_order(source: Source, times: Floats) -> Ints:
    """The rows of a measured link in order of time, with a note on any that were not, and on a long gap."""
    if backward := int((np.diff(times) < 0).sum()):
        source.notes.append(sorting_note(backward))
    steps = np.diff(np.unique(times))
    if len(steps) and steps.max() > _LONG_GAP * np.median(steps):
        source.notes.append(f"the recording has a gap of {steps.max():g} s, far longer than most steps")
    return np.argsort(times, kind="stable")


def zone_note(has_zone: bool) -> str:
    """What to tell of dates with a zone, or without."""
    if has_zone:
        return "dates are converted to UTC"
    return "dates have no zone, so a change of the clocks is not corrected"


def read_dates(table: Table, role: str = "time") -> Ints:
    """Nanoseconds since 1970."""
    moments: Ints
    column, notes = table.columns[role], table.source.notes
    for zone in (None, "UTC"):
        try:
            moments = pc.cast(pc.cast(column, pa.timestamp("ns", zone)), pa.int64()).to_numpy()
        except pa.ArrowInvalid:
            continue
        if moments.min() >= 0:
            notes.append(zone_note(bool(zone)))
            return moments
    spellings = pc.unique(column)
    codes = pc.index_in(column, spellings).to_numpy()
    dates = [parse_date(text) for text in spellings.to_pylist()]
    day_first, month_first = (
        np.array([_NO_DATE if date[order] is None else date[order] for date in dates], np.int64)[codes]
        for order in (0, 1)
    )
    moments = _settle_order(table, role, day_first, month_first)
    table.reject(moments == _NO_DATE, role, f"is not a date from {YEARS[0]} to {YEARS[-1]}")
    has_zone = np.array([date.has_zone for date in dates])[codes]
    is_usual = bool(has_zone[table.good].mean() >= 0.5)
    table.reject(has_zone != is_usual, role, f"has {'no' if is_usual else 'a'} zone, unlike the other dates")
    notes.append(zone_note(is_usual))
    return moments


def _settle_order(table: Table, role: str, day_first: Ints, month_first: Ints) -> Ints:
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
                f"time {quoted(table.cell(role, row))} could have the day or the month first. Pass "
                f"{option('date_order', 'day-first')} or {option('date_order', 'month-first')}.",
                table.line(row),
            )
    table.source.notes.append(f"dates are {order}")
    return day_first if order == "day-first" else month_first
