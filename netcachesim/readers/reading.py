"""Read a file in the format that it has, and state its facts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from netcachesim.errors import one_of
from netcachesim.model.series import Bandwidth, Latency
from netcachesim.model.trace import Trace
from netcachesim.readers import hub
from netcachesim.readers.formats.base import Format, Model
from netcachesim.readers.options import FilePath, Options
from netcachesim.readers.recognition import KINDS, NETWORK_KINDS, recognise
from netcachesim.readers.source import Source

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
    chosen = recognise(source, kind)
    if chosen.kind in NETWORK_KINDS:
        source.check_size()
    for name, value in vars(options).items():
        if value is not None and name not in chosen.options + _FOR_ALL_FORMATS:
            raise source.error(
                f"is read as {chosen.kind} ({chosen.name}), where {name}={value!r} has no meaning. "
                "Leave it out."
            )
    return Reading(chosen.read(source), chosen, source)
