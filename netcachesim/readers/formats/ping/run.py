"""One run of ping, whichever system wrote it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from netcachesim.readers.source import Source
from netcachesim.readers.wording import quoted

_SEQUENCE_NUMBERS = 1 << 16


class Reply(NamedTuple):
    """An answered probe."""

    line: int
    stamp: str
    seconds: float


@dataclass
class Run:
    """One run of ping. Probes are numbered by icmp_seq, carried on where that wraps around."""

    first: int | None = None
    last: int | None = None
    replies: dict[int, Reply] = field(default_factory=dict)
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

    def reject(self, source: Source, line: str, number: int) -> None:
        """Report a damaged line, which may have been a reply."""
        source.bad_row(number, f"{quoted(line)} is not a whole line of ping's output")
        self.damaged += 1

    def disagree(self, source: Source, sent: int, received: int, number: int) -> None:
        """Report a summary that the lines above it do not bear out."""
        problem = (
            f"the summary has {sent} pings sent and {received} received, but the lines above it have "
            f"{self.span} and {len(self.replies)}"
        )
        source.bad_row(number, problem)
