"""The output of ping on Linux, macOS or Windows, of one run or of several in a row."""

from __future__ import annotations

import re
import statistics
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats
from netcachesim.model.series import Latency
from netcachesim.readers.dates import is_date, parse_date
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.formats.ping import unix, windows
from netcachesim.readers.formats.ping.run import Reply, Run
from netcachesim.readers.layout import is_comment
from netcachesim.readers.round_trips import no_reply, note_losses, spread
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.times import read_dates
from netcachesim.readers.wording import option, quoted
from netcachesim.units import parse_time

_DAY = 86400 * 10**9
_TELLING_LINES = 200


def _lines(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        yield number, "" if is_comment(line) else " ".join(line[:500].split())


def _was_written_by(source: Source, is_sign: Callable[[str], bool]) -> bool:
    return any(is_sign(line) for _, line in _lines(source.head[:_TELLING_LINES]))


def _fit(source: Source) -> Fit:
    is_ping = _was_written_by(source, unix.is_sign) or _was_written_by(source, windows.is_sign)
    return Fit.SURE if is_ping and not source.is_document else Fit.NO


def _read(source: Source) -> Latency:
    runs_of = unix.runs_of if _was_written_by(source, unix.is_sign) else windows.runs_of
    runs = [run for run in runs_of(source, _lines(source.text.decode().split("\n"))) if run.span or run.sent]
    replies = [run.replies[probe] for run in runs for probe in sorted(run.replies)]
    lost = note_losses(source, sum(run.lost for run in runs))
    if not replies:
        raise no_reply(source, lost)
    if len(runs) > 1:
        source.notes.append(f"joined {len(runs)} runs of ping")
    if any(run.sent is None for run in runs):
        source.notes.append("without ping's summary, losses are counted from the lines")
    values = np.array([reply.seconds for reply in replies])
    if any(reply.stamp for reply in replies) and source.options.interval is None:
        stamps = _stamps(source, replies)
        order = np.argsort(stamps, kind="stable")
        (times, period), values = spread(source, stamps[order]), values[order]
        source.notes.append("times are from the time stamps")
    else:
        times, period = _paced(source, runs)
    return Latency(times, values, period, lost, source.all_notes())


def _paced(source: Source, runs: list[Run]) -> tuple[Floats, float]:
    """The times of the replies and their period, from the probes' numbers."""
    measured = [run.interval for run in runs if run.interval]
    interval, basis = 1.0, f"ping's default; {option('interval', '200ms')} gives another"
    if source.options.interval is not None:
        interval, basis = parse_time(source.options.interval), "as given"
    elif measured and not 0.9 < statistics.median(measured) < 1.1:
        interval, basis = statistics.median(measured), "from ping's summary"
    source.notes.append(f"pings are {interval:g} s apart ({basis})")
    probes, before = [], 0
    for run in runs:
        probes += [before + probe - (run.first or 0) for probe in sorted(run.replies)]
        before += run.sent or run.span
    return (np.array(probes) - probes[0]) * interval, before * interval


def _stamps(source: Source, replies: list[Reply]) -> Floats:
    """Seconds since the earliest reply, from Unix times, dates or times of day."""
    moments: list[int] = []
    if is_date(replies[0].stamp):
        table = Table(source, {"time": [each.stamp for each in replies]}, [each.line for each in replies])
        moments = read_dates(table).tolist()
        if not table.good.all():
            raise _unclear(source, replies[int(table.good.argmin())])
    for reply in replies[len(moments) :]:
        stamp = reply.stamp.strip("[]")
        if unix_time := re.fullmatch(r"(\d{1,10})(?:[.,](\d{1,9}))?", stamp):
            moments.append(int(unix_time[1]) * 10**9 + int((unix_time[2] or "").ljust(9, "0")))
        elif stamp and (clock := parse_date(f"1970-01-01 {stamp}").day_first) is not None:
            # The day in which it is nearest to the reply before it.
            moments.append(clock + ((moments[-1] - clock + _DAY // 2) // _DAY * _DAY if moments else 0))
        else:
            raise _unclear(source, reply)
    earliest = min(moments)
    return np.array([(moment - earliest) / 10**9 for moment in moments])


def _unclear(source: Source, reply: Reply) -> InputError:
    said = f"time stamp {quoted(reply.stamp)} is unclear" if reply.stamp else "the time stamp is missing"
    return source.error(
        f"{said}. Fix it, or pass {option('interval', '1s')} to do without stamps.", reply.line
    )


FORMAT = Format("ping", "latency", _fit, _read, ("interval", "date_order"))
