"""Recognise a file's format, read it, and state its facts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from netcachesim.errors import one_of
from netcachesim.model.series import Bandwidth, Latency
from netcachesim.model.trace import Trace
from netcachesim.readers.formats import FORMATS
from netcachesim.readers.formats.base import Fit, Format, Model
from netcachesim.readers.options import FilePath, Options
from netcachesim.readers.source import Source, quoted

KINDS = tuple(dict.fromkeys(known.kind for known in FORMATS))
_FOR_ALL_FORMATS = ("encoding", "on_bad_row")


@dataclass(frozen=True)
class Reading:
    """A file's model object, with the format and the source that it came from."""

    model: Model
    format: Format
    source: Source

    def facts(self) -> dict[str, object]:
        """What `netcachesim inspect` shows, as plain values."""
        model = self.model
        facts: dict[str, object] = {"kind": self.format.kind, "format": self.format.name}
        if isinstance(model, Trace):
            total = self.source.facts.get("bytes")
            facts |= {
                "rows": len(model) + self.source.skipped,
                "requests": len(model),
                "contents": len(model.contents.ids),
                "users": None if model.users is None else len(model.users.ids),
                "bytes": None if total is None else round(total),
                "duration_s": model.duration,
            }
        elif isinstance(model, Bandwidth):
            facts |= {"duration_s": model.period, "mean_bps": model.mean}
        elif isinstance(model, Latency):
            median, p95 = np.quantile(model.values, [0.5, 0.95]).tolist()
            facts |= {"samples": len(model.values), "lost": model.lost, "median_s": median, "p95_s": p95}
        return facts | {"notes": list(model.notes)}


def read(path: FilePath, kind: str | None, options: Options) -> Reading:
    """Read a file as `kind`, or with `None` as whatever it looks like."""
    if kind is not None:
        one_of("kind", kind, KINDS)
    source = Source(path, options)
    chosen = _recognise(source, kind)
    for name, value in vars(options).items():
        if value is not None and name not in chosen.options + _FOR_ALL_FORMATS:
            raise source.error(
                f"is read as {chosen.kind} ({chosen.name}), where {name}={value!r} has no meaning. "
                "Leave it out."
            )
    return Reading(chosen.read(source), chosen, source)


def _recognise(source: Source, kind: str | None) -> Format:
    fitting = []
    for candidate in FORMATS:
        fit = candidate.fit(source)
        if fit is Fit.SURE and kind in (None, candidate.kind):
            return candidate
        if fit is not Fit.NO:
            fitting.append((candidate, fit))
    sure = next((candidate for candidate, fit in fitting if fit is Fit.SURE), None)
    possible = [candidate for candidate, _ in fitting if kind in (None, candidate.kind)]
    if sure and not (possible and source.options.columns):
        mend = "or place its columns with columns= (--columns)" if possible else "or give another file"
        raise source.error(f"looks like {sure.kind} ({sure.name}), not {kind}. Read it as that, {mend}.")
    if not possible:
        names = ", ".join(known.name for known in FORMATS if kind in (None, known.kind))
        start = next((f"starts {quoted(line)}" for line in source.head if line.strip()), "holds no text")
        raise source.error(f"{start}, and is in no known format of {kind or 'data'}. Give one of: {names}.")
    if others := {candidate.kind for candidate in possible} - {possible[0].kind}:
        source.notes.append(f"read as {possible[0].kind}; for {' or '.join(sorted(others))}, pass --kind")
    return possible[0]
