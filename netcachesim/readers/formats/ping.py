"""The output of ping on Linux and macOS, of one run or of several in a row."""

from __future__ import annotations

import re
import statistics
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.series import Latency
from netcachesim.readers.dates import parse_date
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import is_comment
from netcachesim.readers.options import option
from netcachesim.readers.source import Source, counted, quoted
from netcachesim.units import parse_time

_START = re.compile(r"\bPING6?[ (].*\bbytes\b")
_REPLY = re.compile(
    r"(?P<stamp>.*?)\b\d{1,5} bytes from \S.*?\b(?:icmp_[sr]eq|seq)=(?P<seq>\d{1,5}) (?:\w+=\d+ )*"
    r"time=(?P<ms>\d{1,9}(?:[.,]\d{1,9})?) ?ms(?P<flags>(?: \([^()]*\))*)"
)
_NO_REPLY = re.compile(r"(?:no answer yet for|Request timeout for|\bFrom \S.*?) icmp_seq[= ](\d{1,5})\b")
_SUMMARY = re.compile(r"\b(\d{1,9}) packets transmitted, (\d{1,9}) (?:packets )?received")
_ICMP_ERROR = re.compile(r"bytes from \S+(?: \(\S+\))?: [A-Z][a-z]+\b")
_PIECE_OF_PING = re.compile(r"bytes from|seq=|ttl=|time=|packets transmitted|^\[\d{9}|^\d+ by")
_SEQUENCE_NUMBERS = 1 << 16
_DAY = 86400 * 10**9


class _Reply(NamedTuple):
    line: int
    stamp: str
    seconds: float


@dataclass
class _Run:
    """One run of ping. Probes are numbered by icmp_seq, carried on where that wraps around."""

    first: int | None = None
    last: int | None = None
    replies: dict[int, _Reply] = field(default_factory=dict)
    damaged: int = 0
    sent: int | None = None
    lost_by_summary: int | None = None
    interval: float | None = None

    def probe(self, seq: int) -> int:
        """The probe with this sequence number that is nearest to the last one."""
        if self.last is None:
            return seq
        ahead = (seq - self.last) % _SEQUENCE_NUMBERS
        wraps = seq < self.last % _SEQUENCE_NUMBERS
        is_behind = ahead > _SEQUENCE_NUMBERS // 8 if wraps else ahead > _SEQUENCE_NUMBERS * 7 // 8
        probe = self.last + ahead - (_SEQUENCE_NUMBERS if is_behind else 0)
        return probe if probe >= 0 else seq

    def see(self, probe: int) -> None:
        self.first = probe if self.first is None else min(self.first, probe)
        self.last = probe if self.last is None else max(self.last, probe)

    @property
    def span(self) -> int:
        """How many probes the lines tell of."""
        return 0 if self.first is None or self.last is None else self.last - self.first + 1

    @property
    def lost(self) -> int:
        if self.lost_by_summary is not None:
            return self.lost_by_summary
        return max(0, self.span - len(self.replies) - self.damaged)


def _fit(source: Source) -> Fit:
    signs = (_START, _REPLY, _NO_REPLY, _SUMMARY)
    return Fit.SURE if any(sign.search(line[:500]) for line in source.head for sign in signs) else Fit.NO


def _read(source: Source) -> Latency:
    runs = [run for run in _runs(source) if run.span or run.sent]
    replies = [run.replies[probe] for run in runs for probe in sorted(run.replies)]
    lost = sum(run.lost for run in runs)
    if not replies:
        raise source.error(
            f"holds no reply ({counted(lost, 'ping')} lost), so no delay. Measure a host that answers."
        )
    if len(runs) > 1:
        source.notes.append(f"joined {len(runs)} runs of ping")
    if any(run.sent is None for run in runs):
        source.notes.append("without ping's summary, losses are counted from gaps in icmp_seq")
    if lost:
        source.notes.append(f"{counted(lost, 'ping')} lost: the round trip before a loss holds through it")
    values = np.array([reply.seconds for reply in replies])
    if any(reply.stamp for reply in replies) and source.options.interval is None:
        stamps = _stamps(source, replies)
        order = np.argsort(stamps, kind="stable")
        (times, period), values = _spread(stamps[order]), values[order]
        source.notes.append("times are from the time stamps")
    else:
        times, period = _paced(source, runs)
    return Latency(times, values, period, lost, source.all_notes())


def _runs(source: Source) -> list[_Run]:
    runs, duplicates = [_Run()], 0
    for number, raw in enumerate(source.text.decode().split("\n"), 1):
        line = "" if is_comment(raw) else " ".join(raw[:500].split())
        reply = _REPLY.fullmatch(line)
        if reply and "DUP!" in reply["flags"]:
            duplicates += 1
        elif reply:
            run, seq = runs[-1], int(reply["seq"])
            if run.sent is not None or run.probe(seq) in run.replies:
                runs.append(run := _Run())
            probe = run.probe(seq)
            run.see(probe)
            seconds = float(reply["ms"].replace(",", ".") + "e-3")
            run.replies[probe] = _Reply(number, reply["stamp"].strip(" :|-"), seconds)
        elif silence := _NO_REPLY.search(line):
            if runs[-1].sent is not None:
                runs.append(_Run())
            runs[-1].see(runs[-1].probe(int(silence[1])))
        elif _START.search(line):
            # Linux counts from 1 and ends this line with "bytes of data."; macOS counts from 0.
            is_bsd = "): " in line or line.startswith("PING6")
            runs.append(_Run(first=0 if is_bsd else 1))
        elif _SUMMARY.search(line):
            if runs[-1].sent is not None:
                runs.append(_Run())
            _close(source, runs[-1], line, number)
        elif _PIECE_OF_PING.search(line) and not _ICMP_ERROR.search(line) and "PING" not in line:
            source.bad_row(number, f"{quoted(line)} is not a whole line of ping's output")
            runs[-1].damaged += 1
    if duplicates:
        source.notes.append(f"left out {counted(duplicates, 'duplicate')} (DUP!)")
    return runs


def _close(source: Source, run: _Run, line: str, number: int) -> None:
    """End the run with its summary, which must agree with its lines."""
    sent, received = map(int, _SUMMARY.findall(line)[0])
    if late := re.search(r"\b(\d{1,9}) packets out of wait time", line):
        received -= int(late[1])  # macOS counts these as received, and prints no time for them.
    run.sent = max(sent, run.span)
    if not len(run.replies) <= received <= min(sent, len(run.replies) + run.damaged) or run.span > sent:
        problem = (
            f"the summary has {sent} pings sent and {received} received, but the lines above it have "
            f"{run.span} and {len(run.replies)}"
        )
        source.bad_row(number, problem)
        run.sent = None
        return
    run.lost_by_summary = sent - received
    if (took := re.search(r"\btime (\d{1,12}) ?ms", line)) and sent > 1 and int(took[1]):
        run.interval = int(took[1]) / 1000 / (sent - 1)


def _paced(source: Source, runs: list[_Run]) -> tuple[Floats, float]:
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


def _stamps(source: Source, replies: list[_Reply]) -> Floats:
    """Seconds since the earliest reply, from Unix times, dates or times of day."""
    moments: list[int] = []
    for reply in replies:
        moment: int | None
        if unix := re.fullmatch(r"\[?(\d{1,10})(?:[.,](\d{1,9}))?\]?", reply.stamp):
            moment = int(unix[1]) * 10**9 + int((unix[2] or "").ljust(9, "0"))
        elif (
            moment := parse_date(f"1970-01-01 {reply.stamp.strip('[]')}").day_first
        ) is not None and reply.stamp:
            if moments:  # The day in which it is nearest to the reply before it.
                moment += (moments[-1] - moment + _DAY // 2) // _DAY * _DAY
        else:
            date = parse_date(reply.stamp)
            moment = date.day_first if date.day_first == date.month_first else None
        if moment is None:
            said = (
                f"time stamp {quoted(reply.stamp)} is unclear" if reply.stamp else "the time stamp is missing"
            )
            raise source.error(
                f"{said}. Fix it, or pass {option('interval', '1s')} to do without stamps.", reply.line
            )
        moments.append(moment)
    earliest = min(moments)
    return np.array([(moment - earliest) / 10**9 for moment in moments])


def _spread(stamps: Floats) -> tuple[Floats, float]:
    """Rising times and their period. Replies that share a stamp share the time until the next one."""
    distinct, firsts, counts = np.unique(stamps, return_index=True, return_counts=True)
    steps = np.diff(distinct)
    steps = np.append(steps, np.median(steps) if len(steps) else 1.0)
    places = np.arange(len(stamps)) - np.repeat(firsts, counts)
    return stamps + places * np.repeat(steps / counts, counts), float(distinct[-1] + steps[-1])


FORMAT = Format("ping", "latency", _fit, _read, ("interval",))
