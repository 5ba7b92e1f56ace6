"""The lines of ping on Linux and macOS."""

from __future__ import annotations

import re
from collections.abc import Iterable

from netcachesim.readers.formats.ping.run import Reply, Run
from netcachesim.readers.source import Source
from netcachesim.readers.wording import counted

_START = re.compile(r"\bPING6?[ (].*\bbytes\b")
_REPLY = re.compile(
    r"(?P<stamp>.*?)\b\d{1,5} bytes from \S.*?\b(?:icmp_[sr]eq|seq)=(?P<seq>\d{1,5}) (?:\w+=\d+ )*"
    r"time=(?P<ms>\d{1,9}(?:[.,]\d{1,9})?) ?ms(?P<flags>(?: \([^()]*\))*)"
)
_NO_REPLY = re.compile(r"(?:no answer yet for|Request timeout for|\bFrom \S.*?) icmp_seq[= ](\d{1,5})\b")
_SUMMARY = re.compile(r"\b(\d{1,9}) packets transmitted, (\d{1,9}) (?:packets )?received")
_ICMP_ERROR = re.compile(r"bytes from \S+(?: \(\S+\))?: [A-Z][a-z]+\b")
_PIECE_OF_PING = re.compile(r"bytes from|seq=|ttl=|time=|packets transmitted|^\[\d{9}|^\d+ by")


def is_sign(line: str) -> bool:
    """Whether ping on Linux or macOS wrote this line."""
    return bool(_REPLY.match(line)) or any(sign.search(line) for sign in (_START, _NO_REPLY, _SUMMARY))


def runs_of(source: Source, lines: Iterable[tuple[int, str]]) -> list[Run]:
    """The runs in these numbered lines."""
    runs, duplicates = [Run()], 0
    for number, line in lines:
        reply = _REPLY.fullmatch(line)
        if reply and "DUP!" in reply["flags"]:
            duplicates += 1
        elif reply:
            run, seq = runs[-1], int(reply["seq"])
            if run.sent is not None or run.probe(seq) in run.replies:
                runs.append(run := Run())
            probe = run.probe(seq)
            run.see(probe)
            seconds = float(reply["ms"].replace(",", ".") + "e-3")
            run.replies[probe] = Reply(number, reply["stamp"].strip(" :|-"), seconds)
        elif silence := _NO_REPLY.search(line):
            if runs[-1].sent is not None:
                runs.append(Run())
            runs[-1].see(runs[-1].probe(int(silence[1])))
        elif _START.search(line):
            # Linux counts from 1 and ends this line with "bytes of data."; macOS counts from 0.
            is_bsd = "): " in line or line.startswith("PING6")
            runs.append(Run(first=0 if is_bsd else 1))
        elif _SUMMARY.search(line):
            if runs[-1].sent is not None:
                runs.append(Run())
            _close(source, runs[-1], line, number)
        elif _PIECE_OF_PING.search(line) and not _ICMP_ERROR.search(line) and "PING" not in line:
            runs[-1].reject(source, line, number)
    if duplicates:
        source.notes.append(f"left out {counted(duplicates, 'duplicate')} (DUP!)")
    return runs


def _close(source: Source, run: Run, line: str, number: int) -> None:
    """End the run with its summary, which must agree with its lines."""
    sent, received = map(int, _SUMMARY.findall(line)[0])
    if late := re.search(r"\b(\d{1,9}) packets out of wait time", line):
        received -= int(late[1])  # macOS counts these as received, and prints no time for them.
    run.sent = max(sent, run.span)
    if not len(run.replies) <= received <= min(sent, len(run.replies) + run.damaged) or run.span > sent:
        run.disagree(source, sent, received, number)
        run.sent = None
        return
    run.lost_by_summary = sent - received
    if (took := re.search(r"\btime (\d{1,12}) ?ms", line)) and sent > 1 and int(took[1]):
        run.interval = int(took[1]) / 1000 / (sent - 1)
