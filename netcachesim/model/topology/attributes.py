"""Which attribute of a node or an edge holds what, and in which unit."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from unicodedata import normalize

from netcachesim.errors import InputError, one_of, suggestion
from netcachesim.model.topology.listing import Entry, Listing
from netcachesim.units import (
    LARGEST,
    Quantity,
    has_unit,
    parse_distance,
    parse_rate,
    parse_time,
    standard_unit,
)

# Each role's names, without case, spaces or punctuation, and the surest first.
_NAMES = {
    "name": ("label", "name"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon", "lng", "long"),
    "delay": ("delay", "latency", "linkdelay", "propagationdelay"),
    "rate": ("linkspeedraw", "rate", "bandwidth", "capacity", "bw"),
    "length": ("length", "dist", "distance"),
}
_PARSERS: dict[str, Callable[[Quantity, str], float]] = {
    "delay": parse_time,
    "rate": parse_rate,
    "length": parse_distance,
}
_MEASURES = {"delay": "time", "rate": "rate", "length": "distance"}
_MENDS = {
    "delay": 'latency_unit="ms" (--latency-unit ms)',
    "rate": 'rate_unit="Mb/s" (--rate-unit Mb/s)',
    "length": 'a name such as "length_km"',
}
# The Topology Zoo's and topohub's.
_USUAL_UNITS = {"LinkSpeedRaw": "b/s", "dist": "km"}
# FNSS, which Icarus uses, keeps units among the graph's own attributes.
_GRAPH_UNITS = {"delay": "delay_unit", "rate": "capacity_unit", "length": "distance_unit"}
_BRACKETED = re.compile(r"(.+?)[(\[](?:in )?(.+)[)\]]")
_SUFFIXED = re.compile(
    r"(.+?)(?:[\s_]+(?:in[ _])?|(?-i:(?<=[a-z])(?=[A-Z])))"
    r"([mnuµ]?s|m?sec|(?:milli|micro)?seconds|k?m|deg|[kmgt]?(?:bps|b(?:it)?/s))",
    re.IGNORECASE,
)


class Attribute:
    """The attribute that plays one role among these entries.

    Attributes:
        name: What the entries call it; `None` if none has it.
    """

    def __init__(self, listing: Listing, entries: Sequence[Entry], role: str) -> None:
        for given in listing.chosen:
            one_of("in columns, the role", given, _NAMES)
        self._listing, self._role = listing, role
        self._scale = 1.0
        self.name = self._choose(attribute_names(entries))
        if self.name is None:
            if listing.units.get(role):
                raise listing.error(
                    f'has no {role} for the unit "{listing.units[role]}". Leave the unit out, or name the '
                    f'attribute: columns="{role}=NAME" (--columns {role}=NAME).'
                )
        elif role in _PARSERS and any(_as_number(self._raw(entry)) is not None for entry in entries):
            self._find_unit(self.name)
        else:
            listing.notes.append(f'{role} is "{self.name}"')

    def text(self, entry: Entry) -> str:
        """The entry's value on one line, which is empty if it has none."""
        value = self._raw(entry)
        return "" if value is None else normalize("NFC", " ".join(str(value).split()))

    def number(self, entry: Entry) -> float | None:
        """The entry's degrees, seconds, bits a second or metres. A bad one raises an `InputError`."""
        value = self._raw(entry)
        if value is None:
            return None
        parse, what = _PARSERS.get(self._role), f'{entry} has the {self._role} "{str(value)[:60]}"'
        if parse and isinstance(value, str) and has_unit(value):
            try:
                amount = parse(value, self._role)
            except InputError:
                raise InputError(f"{what}, whose unit is unknown or unclear") from None
        elif (bare := _as_number(value)) is None or not math.isfinite(bare):
            raise InputError(f"{what}, which is not a number")
        else:
            amount = bare * self._scale
        if abs(amount) >= LARGEST:
            raise InputError(f"{what}, which is too large")
        if parse and amount < 0:
            raise InputError(f"{what}, which is negative")
        return amount

    def _raw(self, entry: Entry) -> object:
        value = None if self.name is None else entry.attributes.get(self.name)
        is_nan = isinstance(value, float) and math.isnan(value)
        return None if is_nan or (isinstance(value, str) and value.strip().lower() in ("", "nan")) else value

    def _choose(self, names: list[str]) -> str | None:
        listing, role = self._listing, self._role
        if role in listing.chosen:
            name = listing.chosen[role]
            if name is not None and name not in names:
                raise listing.error(f'has no attribute "{name}" for the {role}. {suggestion(name, names)}')
            return name
        found = [name for name in names if _split(name)[0] in _NAMES[role]]
        if role == "name" or "LinkSpeedRaw" in found:
            return min(found, key=lambda name: _NAMES[role].index(_split(name)[0]), default=None)
        if len(found) > 1:
            raise listing.error(
                f'has both "{found[0]}" and "{found[1]}", and either could be the {role}. Choose one: '
                f'columns="{role}={found[0]}" (--columns {role}={found[0]}).'
            )
        return found[0] if found else None

    def _find_unit(self, name: str) -> None:
        listing, role = self._listing, self._role
        stated = _split(name)[1]
        units = {
            "as given": listing.units.get(role),
            "from its name": stated and standard_unit(_MEASURES[role], stated),
            "as the graph states": listing.attributes.get(_GRAPH_UNITS[role]),
            "by convention": listing.usual_units.get(name) or _USUAL_UNITS.get(name),
        }
        known = ((reason, unit) for reason, unit in units.items() if str(unit or "").strip())
        reason, unit = next(known, ("", None))
        if unit is None and role == "length" and role not in listing.chosen:
            self.name = None  # Drawing programs give edges a length too; coordinates are surer.
            return
        try:
            self._scale = _PARSERS[role](f"1 {unit}", role)
        except InputError:
            cause = "states none" if unit is None else f'is in "{str(unit)[:60]}"'
            raise listing.error(
                f'leaves the unit of {role} unclear: "{name}" {cause}. Give it, as in {_MENDS[role]}, or '
                f'leave it out with columns="{role}=".'
            ) from None
        listing.notes.append(f'{role} is "{name}", in {unit}, {reason}')


def attribute_names(entries: Sequence[Entry]) -> list[str]:
    """The names of these entries' attributes, in order of first appearance."""
    return list(dict.fromkeys(name for entry in entries for name in entry.attributes))


def role_of(name: str) -> str | None:
    """What an edge's attribute of this name is taken for: "delay", "rate" or "length"."""
    return next((role for role in _PARSERS if _split(name)[0] in _NAMES[role]), None)


def _split(name: str) -> tuple[str, str | None]:
    """The stem and the unit of a name such as "delay_ms" or "Rate (Mbit/s)"."""
    name = name[:100].strip()
    match = _BRACKETED.fullmatch(name) or _SUFFIXED.fullmatch(name)
    stem, unit = (match[1], match[2].strip()) if match else (name, None)
    return re.sub(r"[\W_]", "", stem).casefold(), unit


def _as_number(value: object) -> float | None:
    if isinstance(value, str) and not re.fullmatch(r"\s*[-+]?[1-9]\d{0,2},\d{3}\s*", value):
        value = value.replace(",", ".")
    try:
        return None if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return None
