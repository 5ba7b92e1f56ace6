"""Choose a table's columns and their units, from the user's options, the header or convention."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from netcachesim.errors import InputError, one_of, suggestion
from netcachesim.readers.layout import DELIMITERS, Layout, is_number
from netcachesim.readers.names import key, understand
from netcachesim.readers.options import UNIT_OPTIONS
from netcachesim.readers.source import Source
from netcachesim.readers.table import Heading
from netcachesim.readers.wording import counted, option, quoted
from netcachesim.units import standard_unit

_EXAMPLE_UNITS = {"time": "ms", "size": "kB", "rate": "Mb/s", "latency": "ms"}
# Roles whose unit another role's option gives.
_MEASURED_AS = {"end": "time", "duration": "time"}

# Units that, in a title or a comment, speak against each role's conventional one.
_OTHER_UNITS = {
    "time": r"(?i)(?:\bin |[(\[_])([nuµm]s|msec|(?:nano|micro|milli)seconds|min|minutes|hours|days)\b",
    "size": r"(?i)(?:\bin |[(\[_])([kmg]i?b|(?:[kmg]|kilo|mega|giga)bytes|bits)\b(?!/)",
    "rate": r"(?<![A-Za-z])(?!(?:Mbit/s|Mb/s|[Mm]bps)\b)((?i:[kmg]?i?(?:b|bits?|bytes?)(?:ps|/s|/sec)))\b",
}


class Roles(NamedTuple):
    """The columns that a format needs, those that it can use, and a further mend for a lack of times."""

    needed: tuple[str, ...]
    optional: tuple[str, ...] = ()
    otherwise: str = ""

    @property
    def mend(self) -> str:
        """The sentence that tells how to place the columns."""
        example = ",".join(f"{role}={place}" for place, role in enumerate(self.needed))
        return f"Give each column's name or its position from 0, as in {option('columns', example)}."


def named_roles(layout: Layout) -> set[str | None]:
    """The roles that the header names."""
    return {understand(name).role for name in layout.header}


def is_of_places(source: Source, layout: Layout) -> bool:
    """Whether the table has positions or the two ends of links, and no times."""
    roles = named_roles(layout) | set(source.options.places())
    return "time" not in roles and (roles >= {"latitude", "longitude"} or roles >= {"source", "target"})


def place_of(source: Source, layout: Layout, role: str) -> int | None:
    """The position of one role, if the user or the header gives it."""
    given = source.options.places().get(role)
    return _by_name(source, layout, role, {}) if given is None else _find(source, layout, given)


def choose(
    source: Source,
    layout: Layout,
    roles: Roles,
    usual: Sequence[str | None],
    found: Mapping[str, int] | None = None,
) -> dict[str, int]:
    """The position of each role that the table has.

    `usual` gives the roles of the columns in order, for those that nothing else places. `found` has
    those that the format has placed itself.
    """
    known, given = roles.needed + roles.optional, {**(found or {}), **source.options.places()}
    for role in given:
        one_of("in columns, the role", role, known)
    if not layout.header and not given and layout.sample and not any(map(_has_digit, layout.sample[0])):
        raise source.error(
            f"{quoted(layout.delimiter.join(layout.sample[0]))} is neither a row of data nor a header with "
            f"names that are known. {roles.mend}",
            layout.start + 1,
        )
    places = {role: _find(source, layout, place) for role, place in given.items() if place is not None}
    if len(set(places.values())) < len(places):
        raise InputError(f"columns gives one column two roles: {given}. Give each role its own.")
    is_placed = not layout.header and all(role in places for role in roles.needed)
    for role in known:
        if role in given or is_placed:
            continue
        place = _by_name(source, layout, role, places)
        if place is None and role in usual and usual.index(role) not in places.values():
            place = usual.index(role)
        if place is not None:
            places[role] = place
    for role in roles.needed:
        if role not in places and layout.header:
            names = ", ".join(map(quoted, layout.header[:12])) + (", ..." if layout.width > 12 else "")
            otherwise = roles.otherwise if role == "time" else ""
            raise source.error(f"has no {role} column among {names}. {roles.mend}{otherwise}")
        if role not in places:
            raise source.error(f"has {counted(layout.width, 'column')} and no known header. {roles.mend}")
    places = {role: places[role] for role in known if role in places}
    _note(source, layout, places)
    return places


def unit_of(table: Heading, role: str) -> float | None:
    """The seconds, bytes or bits a second in one unit of a column, if the user or the header gives it."""
    source, heading = table.source, table.name(role)
    role = _MEASURED_AS.get(role, role)
    name, measure = f"{role}_unit", "time" if role == "latency" else role
    parse = UNIT_OPTIONS[name]
    if unit := getattr(source.options, name):
        source.notes.append(f"{role} is in {unit}, as given")
        return parse(f"1 {unit}", name)
    stated = understand(heading).unit
    if stated is None or key(stated) in ("utc", "gmt", "unix", "epoch"):
        if mention := re.search(_OTHER_UNITS[measure], " ".join(table.layout.titles)):
            raise ask_for_unit(table, role, f"the lines above the table mention {quoted(mention[1])}")
        return None
    unit = standard_unit(measure, stated)
    try:
        scale = parse(f"1 {unit}", name)
    except InputError as error:
        why = "could mean bits or bytes" if "bits or bytes" in str(error) else f"is no unit of {role}"
        raise ask_for_unit(table, role, f"{quoted(stated)} in column {quoted(heading)} {why}") from None
    source.notes.append(f"{role} is in {unit}, from the header")
    return scale


def ask_for_unit(table: Heading, role: str, cause: str) -> InputError:
    """The error for a column whose unit is in doubt."""
    role = _MEASURED_AS.get(role, role)
    mend = option(f"{role}_unit", _EXAMPLE_UNITS[role])
    return table.source.error(f"leaves the unit of {role} unclear: {cause}. Give it, as in {mend}.")


def _has_digit(field: str) -> bool:
    return is_number(field) or field[:1].isdigit() or sum(map(str.isdigit, field)) > 3


def _find(source: Source, layout: Layout, place: str | int) -> int:
    if not isinstance(place, str):
        if place >= layout.width:
            raise source.error(f"has no column {place}. Give a position from 0 to {layout.width - 1}.")
        return int(place)
    found = [at for at, name in enumerate(layout.header) if name == place]
    found = found or [at for at, name in enumerate(layout.header) if key(name) == key(place)]
    if len(found) > 1:
        raise source.error(f"has {len(found)} columns named {quoted(place)}. Give a position from 0.")
    if not found:
        mend = suggestion(place, layout.header) if layout.header else "Check it, or give a position from 0."
        raise source.error(f"has no column named {quoted(place)}. {mend}")
    return found[0]


def _by_name(source: Source, layout: Layout, role: str, taken: dict[str, int]) -> int | None:
    ranks = {
        at: name.rank
        for at, name in enumerate(map(understand, layout.header))
        if name.role == role and at not in taken.values()
    }
    surest = min(ranks.values(), default=0)
    best = [at for at, rank in ranks.items() if rank == surest]
    if len(best) > 1:
        one, other = (quoted(layout.header[at]) for at in best[:2])
        raise source.error(
            f"has both {one} and {other}, and either could be the {role}. Choose by name or by position "
            f"from 0, as in {option('columns', f'{role}={best[0]}')}."
        )
    return best[0] if best else None


def _note(source: Source, layout: Layout, places: dict[str, int]) -> None:
    def name(at: int) -> str:
        return quoted(layout.header[at]) if layout.header else f"column {at}"

    if layout.titles:
        lines = counted(len(layout.titles), "line")
        source.notes.append(f"passed over {lines} above the table, from {quoted(layout.titles[0])}")
    header = "with a header" if layout.header else "with no header (columns count from 0)"
    if layout.delimiter:
        source.notes.append(f"separated by {DELIMITERS.get(layout.delimiter, 'lines')}, {header}")
    source.notes.append(", ".join(f"{role} is {name(at)}" for role, at in places.items()))
    if unused := [name(at) for at in range(layout.width) if at not in places.values()]:
        source.notes.append(f"not used: {', '.join(unused[:30])}{', ...' if len(unused) > 30 else ''}")
