"""Quantities. A bare number is bytes, seconds or bits a second; text carries its unit."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Context, Decimal, localcontext

from netcachesim.errors import InputError, number

Quantity = float | str
# Far above any real time, size or rate, and low enough that sums and changes of unit stay finite.
LARGEST = 1e30

# Decimal arithmetic makes "1.1 GB" exactly 1,100,000,000 bytes, at whatever precision the caller has set.
_EXACT = Context(prec=60, traps=[])
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*([^\d\s.,].*)?", re.ASCII)
_DATA_UNIT = re.compile(r"([kmgtp]i?)?(b|bits?|bytes?)", re.IGNORECASE | re.ASCII)
_RATE_UNIT = re.compile(r"([a-z]+?)\s*(/\s*s|/\s*sec|ps)", re.IGNORECASE | re.ASCII)
_SECONDS = {
    name: Decimal(seconds)
    for seconds, names in {
        "1e-9": "ns",
        "1e-6": "us µs μs",
        "1e-3": "ms msec",
        "1": "s sec second seconds",
        "60": "min minute minutes",
        "3600": "h hr hour hours",
        "86400": "d day days",
        "604800": "w week weeks",
    }.items()
    for name in names.split()
}
_SPELLINGS = {
    "nanosecond": "ns",
    "microsecond": "us",
    "millisecond": "ms",
    "milli": "ms",
    "sec": "s",
}


def parse_size(value: Quantity, what: str = "size") -> float:
    """Bytes, from a number or from text such as "16 GB" or "128 MiB"."""
    return _parse(value, what, _bytes_in, '"500 MB" or "2 GiB"')


def parse_rate(value: Quantity, what: str = "rate") -> float:
    """Bits a second, from a number or from text such as "100 Mb/s" or "12.5 MB/s"."""
    return _parse(value, what, _bits_a_second_in, '"100 Mb/s" (bits) or "12.5 MB/s" (bytes)')


def parse_time(value: Quantity, what: str = "time") -> float:
    """Seconds, from a number or from text such as "5 ms" or "14 d"."""
    return _parse(value, what, _SECONDS.get, '"5 ms", "30 s", "10 min", "6 h" or "14 d"')


def parse_distance(value: Quantity, what: str = "distance") -> float:
    """Metres, from a number or from text such as "150 m" or "2 km"."""
    return _parse(value, what, {"m": Decimal(1), "km": Decimal(1000)}.get, '"150 m" or "2 km"')


def parse_share(value: str, what: str) -> float:
    """A fraction, from text such as "5%"."""
    return _parse(value, what, {"%": Decimal("0.01")}.get, '"5%"')


def has_unit(value: Quantity) -> bool:
    """Whether the quantity is text with a unit, and not a bare number."""
    match = _QUANTITY.fullmatch(value.strip()) if isinstance(value, str) else None
    return bool(match and match[2])


def positive(parse: Callable[[Quantity, str], float], value: Quantity, what: str) -> float:
    """Parse a quantity that may not be zero."""
    amount = parse(value, what)
    if amount == 0:
        raise InputError(f"{what} is {value!r}. Give more than zero.")
    return amount


def standard_unit(measure: str, unit: str) -> str:
    """The unit in the name of a column or an attribute, as the parsers here spell it.

    Names are often all in one case, so there "size_mb" is megabytes and "rate_mbps" is megabits a second.
    "Mb" for a size and "mb/s" for a rate stay as they are, to be refused as ambiguous.
    """
    if measure in ("time", "distance"):
        return _SPELLINGS.get(unit.lower().removesuffix("s"), unit.lower())
    unit = re.sub(r"(?i)^(k)ilo|^(m)ega|^(g)iga", lambda match: match[0][0], unit)
    if measure == "size":
        return unit.upper() if unit.islower() and unit.endswith("b") else unit
    if unit.lower().endswith("bps") and (unit.islower() or unit.isupper()):
        return unit[:-3].upper() + "bit/s"
    return re.sub(r"(?i)[ _]?(?:/|per|_)[ _]?s(?:ec(?:ond)?)?$", "/S" if unit.isupper() else "/s", unit)


def format_size(size: float) -> str:
    """Bytes for people, such as "1.25 MB"."""
    for unit in ("B", "kB", "MB", "GB", "TB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} PB"


class _BitOrByteError(Exception):
    """A unit's "b" could mean either."""


def _parse(value: Quantity, what: str, scale_of: Callable[[str], Decimal | None], examples: str) -> float:
    if not isinstance(value, str):
        return number(what, value)
    match = _QUANTITY.fullmatch(value.strip())
    if not match:
        raise InputError(f'{what} "{value}" is not a number with a unit. Write it like {examples}.')
    try:
        with localcontext(_EXACT):
            scale = scale_of(match[2]) if match[2] else Decimal(1)
    except _BitOrByteError:
        raise InputError(f'{what} "{value}" could mean bits or bytes. Write it like {examples}.') from None
    if scale is None:
        raise InputError(f'{what} "{value}" has the wrong unit "{match[2]}". Write it like {examples}.')
    amount = float(_EXACT.multiply(Decimal(match[1]), scale))
    if not 0 <= amount < float("inf"):
        raise InputError(f'{what} is "{value}". Give a finite amount that is not negative.')
    return abs(amount)  # "-0" is 0.


def _bits_in(unit: str) -> Decimal | None:
    match = _DATA_UNIT.fullmatch(unit)
    if not match:
        return None
    prefix, base = match[1] or "", match[2]
    # Whoever writes "mb" or "gb" is not using case to tell bits from bytes.
    if base in "bB" and prefix[:1] in tuple("mgtp"):
        raise _BitOrByteError
    power = "kmgtp".index(prefix[0].lower()) + 1 if prefix else 0
    is_byte = base == "B" or base.lower().startswith("byte")
    return Decimal(1024 if len(prefix) == 2 else 1000) ** power * (8 if is_byte else 1)


def _bytes_in(unit: str) -> Decimal | None:
    bits = _bits_in(unit)
    if bits is not None and unit.endswith("b"):
        raise _BitOrByteError
    return None if bits is None else bits / 8


def _bits_a_second_in(unit: str) -> Decimal | None:
    match = _RATE_UNIT.fullmatch(unit)
    if not match:
        return None
    if match[1].endswith("B") and match[2].isupper():
        raise _BitOrByteError
    return _bits_in(match[1])
