"""Tell a file's format by its content."""

from __future__ import annotations

from netcachesim.errors import InputError
from netcachesim.readers.formats import FORMATS
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.json_text import json_values
from netcachesim.readers.source import Source
from netcachesim.readers.wording import option, quoted

KINDS = tuple(dict.fromkeys(known.kind for known in FORMATS))
NETWORK_KINDS = ("sites", "topology")


def recognise(source: Source, kind: str | None) -> Format:
    """The format that fits best among those of `kind`, or with `None` among all."""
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
    if not kind and (others := sorted(rivals - {best.kind, *NETWORK_KINDS})):
        source.notes.append(f"read as {best.kind}; for {' or '.join(others)}, pass --kind")
    return possible[0]


def _unknown(source: Source, kind: str | None) -> InputError:
    if source.is_json:
        json_values(source)  # Damage, or a limit, is the better thing to tell.
    names = ", ".join(dict.fromkeys(known.name for known in FORMATS if kind in (None, known.kind)))
    start = next((f"starts {quoted(line)}" for line in source.head if line.strip()), "holds no text")
    return source.error(f"{start}, and is in no known format of {kind or 'data'}. Give one of: {names}.")
