"""The rules that every format of latency shares: what a loss looks like, and how long a sample holds."""

from __future__ import annotations

import re

import numpy as np
import pyarrow.compute as pc

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats
from netcachesim.model.series import Latency
from netcachesim.readers.columns import ask_for_unit, unit_of
from netcachesim.readers.numerals import numbers
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.times import in_order, read_times
from netcachesim.readers.wording import counted, option, quoted
from netcachesim.units import parse_time

_NO_REPLY = r"(?i)^\s*(|[-*?]|n/?a|nan|inf|null|none|lost|loss|time ?out|(request )?timed out\.?)\s*$"


def is_no_reply(cell: str) -> bool:
    """Whether a field is empty, or one of the words that stand for a lost ping."""
    return bool(re.match(_NO_REPLY, cell))


def round_trips(table: Table, decimal: str, usual_unit: str | None = None) -> Floats:
    """Seconds for each row, or NaN where there was no reply. No round trip is 0 or less."""
    cells = table.columns["latency"]
    table.columns["latency"] = pc.if_else(pc.match_substring_regex(cells, _NO_REPLY), "0", cells)
    values = numbers(table, "latency", decimal)
    values[values <= 0] = np.nan
    if np.isnan(values[table.good]).all():
        raise no_reply(table.source, int(table.good.sum()))
    unit = unit_of(table, "latency")
    if unit is None and usual_unit:
        table.source.notes.append(f"latency is in {usual_unit}, as the format has it")
        unit = parse_time(f"1 {usual_unit}")
    if unit is None:
        cause = (
            f"column {quoted(name)} states none" if (name := table.name("latency")) else "nothing states it"
        )
        raise ask_for_unit(table, "latency", f"{cause}, and the median is {np.nanmedian(values):g}")
    return values / round(1 / unit) if unit < 1 else values * unit


def latency_of(table: Table, decimal: str, usual_unit: str | None = None) -> Latency:
    """The series in a table's column of round trips, timed by its column of times or else by `interval`."""
    source = table.source
    stamps = read_times(table, [])[0] if "time" in table.columns else None
    values = round_trips(table, decimal, usual_unit)
    rows = np.flatnonzero(table.good)
    if stamps is None:
        step = interval_of(source, "rows")
        times, period = rows * step, len(table.good) * step
    else:
        seconds = stamps.seconds(rows)
        order = in_order(source, seconds)
        rows, (times, period) = rows[order], spread(source, seconds[order])
    answered = ~np.isnan(values[rows])
    lost = note_losses(source, int((~answered).sum()))
    return Latency(times[answered], values[rows][answered], period, lost, source.all_notes())


def interval_of(source: Source, things: str) -> float:
    """The seconds between samples that have no times."""
    given = source.options.interval
    step = 1.0 if given is None else parse_time(given)
    basis = f"by convention; {option('interval', '200ms')} gives another" if given is None else "as given"
    source.notes.append(f"{things} are {step:g} s apart ({basis})")
    return step


def spread(source: Source, stamps: Floats) -> tuple[Floats, float]:
    """Rising times and their period. Samples that share a stamp share the time until the next one."""
    distinct, firsts, counts = np.unique(stamps, return_index=True, return_counts=True)
    steps = np.diff(distinct)
    steps = np.append(steps, np.median(steps) if len(steps) else 1.0)
    places = np.arange(len(stamps)) - np.repeat(firsts, counts)
    times, period = stamps + places * np.repeat(steps / counts, counts), float(distinct[-1] + steps[-1])
    if (np.diff(times, append=period) <= 0).any():
        raise source.error(f"spans {period:g} s, too long to tell its times apart. Look for a damaged time.")
    return times, period


def note_losses(source: Source, lost: int) -> int:
    """Say what becomes of so many lost pings, and return their number."""
    if lost:
        source.notes.append(f"{counted(lost, 'ping')} lost: the round trip before a loss holds through it")
    return lost


def no_reply(source: Source, lost: int) -> InputError:
    """The error for a file in which every ping is lost."""
    return source.error(
        f"holds no reply ({counted(lost, 'ping')} lost), so no delay. Measure a host that answers."
    )
