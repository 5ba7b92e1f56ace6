"""The lines of ping on Windows, which numbers no probe and speaks the user's language."""

from __future__ import annotations

import re
from collections.abc import Iterable

from netcachesim.readers.formats.ping.run import Reply, Run
from netcachesim.readers.source import Source
from netcachesim.readers.wording import counted, quoted

_STAMP = re.compile(
    r"\[?(?:\d{9,10}(?:[.,]\d+)?|(?:[^\W\d]{2,3}\.?,? )*[\d/.\-T ,]*?\d\d?:\d\d:\d\d(?:[.,]\d+)?"
    r"(?: ?[AP]M|Z| ?[-+]\d\d:?\d\d)?)\]?(?=[ :|-]+[^\d :|-])"
)
# Over IPv6 a reply has neither bytes nor a time to live.
_REPLY = re.compile(
    r"(?:.*=\d{1,5} |[^=]*:[^=]*: )[^\W\d]+ ?(?P<sign>[=<]) ?(?P<ms>\d{1,9}) ?(?:ms|мс)(?: TTL=\d{1,3})?"
)
_START = re.compile(r"(?i)\bpinging \S+ .*bytes|\b32 (?:bytes?|octets|байтами)\b.*:$")
_NO_REPLY = re.compile(r"(?i)timed out|unreachable|general failure|transmit failed|TTL expired")
_SUMMARY = re.compile(r"= (\d{1,9})[,，] ?[^=]+= (\d{1,9})[,，] ?[^=]+= \d+\b(?! ?(?:ms|мс))")
_PIECE_OF_PING = re.compile(r"TTL|\w[=<]\d|^Reply\b")
# Windows rounds down to whole milliseconds, and no round trip is zero.
_UNDER_A_MILLISECOND = 0.0005


def is_sign(line: str) -> bool:
    """Whether Windows' ping wrote this line."""
    return bool(_REPLY.fullmatch(line) or re.match(r"Pinging \S+ .*with \d+ bytes of data", line))


def runs_of(source: Source, lines: Iterable[tuple[int, str]]) -> list[Run]:
    """The runs in these numbered lines."""
    runs, short = [Run()], 0
    # Lines between two probes, which in another language may tell of a loss; and those since the last probe.
    unclear: list[tuple[int, str]] = []
    waiting: list[tuple[int, str]] = []
    for number, line in lines:
        reply, summary = _REPLY.fullmatch(line), _SUMMARY.search(line)
        if summary or (not reply and _START.search(line)):
            _close(source, runs[-1], unclear, summary, number)
            runs.append(Run())
            unclear, waiting = [], []
        elif reply or _NO_REPLY.search(line) or _PIECE_OF_PING.search(line):
            run = runs[-1]
            between = waiting if run.span else []
            unclear += between
            probe, waiting = run.span + len(between), []
            run.see(probe)
            if reply:
                is_short = reply["sign"] == "<" or not int(reply["ms"])
                stamp, short = _STAMP.match(line), short + is_short
                seconds = _UNDER_A_MILLISECOND if is_short else int(reply["ms"]) / 1000
                run.replies[probe] = Reply(number, stamp[0] if stamp else "", seconds)
            elif not _NO_REPLY.search(line):
                run.reject(source, line, number)
        elif line:
            waiting.append((number, line))
    _close(source, runs[-1], unclear, None, 0)
    if short:
        source.notes.append(f"{counted(short, 'ping')} took under 1 ms, and count as 0.5 ms")
    return runs


def _close(
    source: Source, run: Run, unclear: list[tuple[int, str]], summary: re.Match[str] | None, number: int
) -> None:
    """End a run. Only its summary can show that the unclear lines are losses."""
    if summary is None:
        for line, text in unclear:
            source.bad_row(line, f"{quoted(text)} is no reply, and no summary counts it as a loss")
        run.damaged += len(unclear)
        return
    # Windows counts a router's "unreachable" as received, so only the replies tell what was lost.
    sent, received = int(summary[1]), int(summary[2])
    if not len(run.replies) <= received <= run.span <= sent:
        run.disagree(source, sent, received, number)
    else:
        run.sent, run.lost_by_summary = sent, sent - len(run.replies) - run.damaged
