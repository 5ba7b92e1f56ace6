"""Recognise a file's format, read it, and state its facts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from netcachesim.errors import InputError, one_of
from netcachesim.model.series import Bandwidth, Latency
from netcachesim.model.trace import Trace
from netcachesim.readers import formats
from netcachesim.readers.formats.base import Fit, Format, Model
from netcachesim.readers.json_text import json_values
from netcachesim.readers.networks import formats as network_formats
from netcachesim.readers.networks import hub
from netcachesim.readers.options import FilePath, Options, option
from netcachesim.readers.source import Source, quoted

FORMATS = (*formats.FORMATS, *network_formats.FORMATS)
KINDS = tuple(dict.fromkeys(known.kind for known in FORMATS))
_HELD_WHOLE = ("sites", "topology")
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
                "rows": len(model) + self.source.skipped + self.source.set_aside,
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
        else:
            facts |= model.facts()
        return facts | {"notes": list(model.notes)}


def facts_of(path: FilePath, kind: str | None, options: Options) -> dict[str, object]:
    """The facts of a file, or of a topology that topohub names."""
    if not hub.is_named(path) or kind not in (None, "topology"):
        return read(path, kind, options).facts()
    topology = hub.load(path, options)
    return {"kind": "topology", "format": "topohub", **topology.facts(), "notes": list(topology.notes)}


def read(path: FilePath, kind: str | None, options: Options) -> Reading:
    """Read a file as `kind`, or with `None` as whatever it looks like."""
    if kind is not None:
        one_of("kind", kind, KINDS)
    source = Source(path, options)
    chosen = _recognise(source, kind)
    if chosen.kind in _HELD_WHOLE:
        source.check_size()
    for name, value in vars(options).items():
        if value is not None and name not in chosen.options + _FOR_ALL_FORMATS:
            raise source.error(
                f"is read as {chosen.kind} ({chosen.name}), where {name}={value!r} has no meaning. "
                "Leave it out."
            )
    return Reading(chosen.read(source), chosen, source)


def _recognise(source: Source, kind: str | None) -> Format:
    fits = []
    for candidate in FORMATS:
        fit = candidate.fit(source)
        # Only a table, whose columns can be placed, may be of two kinds at once.
        if fit is Fit.SURE and (candidate.kind == kind or not (kind or "columns" in candidate.options)):
            return candidate
        if fit is not Fit.NO:
            fits.append((fit, candidate))
    fits.sort(key=lambda pair: -pair[0].value)
    possible = [candidate for _, candidate in fits if kind in (None, candidate.kind)]
    if not fits or (not possible and fits[0][0] is not Fit.SURE):
        raise _unknown(source, kind)
    fit, best = fits[0]
    if fit is Fit.SURE and kind and not (possible and source.options.columns):
        example = "content=0" if possible and possible[0].name == "ids" else "ROLE=NAME,..."
        mend = (
            f"or place its columns with {option('columns', example)}" if possible else "or give another file"
        )
        raise source.error(f"looks like {best.kind} ({best.name}), not {kind}. Read it as that, {mend}.")
    rivals = {other.kind for other_fit, other in fits if other_fit is Fit.SURE or fit is not Fit.SURE}
    if not kind and (others := sorted(rivals - {best.kind, *_HELD_WHOLE})):
        source.notes.append(f"read as {best.kind}; for {' or '.join(others)}, pass --kind")
    return possible[0]


def _unknown(source: Source, kind: str | None) -> InputError:
    if source.is_json:
        json_values(source)  # Damage, or a limit, is the better thing to tell.
    names = ", ".join(dict.fromkeys(known.name for known in FORMATS if kind in (None, known.kind)))
    start = next((f"starts {quoted(line)}" for line in source.head if line.strip()), "holds no text")
    return source.error(f"{start}, and is in no known format of {kind or 'data'}. Give one of: {names}.")
