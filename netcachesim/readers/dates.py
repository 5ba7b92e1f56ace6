"""Dates in their common spellings, as nanoseconds since 1970.

pandas and dateutil guess the order of day and month. Here both readings are kept, for the column to settle.
"""

from __future__ import annotations

import datetime
import re
from typing import NamedTuple

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name: number for number, month in enumerate(_MONTHS.split(), 1) for name in (month, month[:3], month[:4])
}
_CLOCK = (
    r"(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?"
    r"(?:\s?(?P<half>[ap])\.?m\.?)?"
)
_ZONE = r"(?:\s?(?P<zone>z|utc|gmt|(?:utc|gmt)?(?P<sign>[-+])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?))?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?"
_TIME = rf"(?:(?:[t_:]|,?\s+){_CLOCK}{_ZONE})?"
_SPELLINGS = [
    re.compile(rf"\[?{_WEEKDAY}{spelling}\]?", re.IGNORECASE | re.ASCII)
    for spelling in (
        rf"(?P<year>\d{{4}})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?){_TIME}",
        rf"(?P<one>\d\d?)(?P<mark>[-/.])(?P<other>\d\d?)(?P=mark)(?P<year>\d{{4}}){_TIME}",
        rf"(?P<one>\d\d?)(?P<mark>/)(?P<other>\d\d?)/(?P<year>\d\d){_TIME}",
        rf"(?P<day>\d\d?)[-/ ](?P<month>[a-z]{{3,9}})\.?[-/ ](?P<year>\d{{4}}|\d\d){_TIME}",
        rf"(?P<month>[a-z]{{3,9}})\.? (?P<day>\d\d?),? (?P<year>\d{{4}}){_TIME}",
        rf"(?P<month>[a-z]{{3}}) +(?P<day>\d\d?) {_CLOCK}{_ZONE} (?P<year>\d{{4}})",
    )
]
_EPOCH = datetime.datetime(1970, 1, 1)
# Any two dates in these years are less than 2^63 nanoseconds apart.
YEARS = range(1970, 2262)


class Date(NamedTuple):
    """Nanoseconds since 1970 by each order of day and month; `None` where there is no such date."""

    day_first: int | None
    month_first: int | None
    has_zone: bool


def is_date(text: str) -> bool:
    """Whether `text` is spelt like a date."""
    return _match(text) is not None


def is_clock(text: str) -> bool:
    """Whether `text` is a time of day alone."""
    return ":" in text and bool(re.fullmatch(_CLOCK + _ZONE, text, re.IGNORECASE))


def parse_date(text: str) -> Date:
    """Read a date. One without a zone counts as UTC, whatever the zone of this computer."""
    match = _match(text.strip())
    if not match:
        return Date(None, None, False)
    parts, has_zone = match.groupdict(""), bool(match["zone"])
    if "one" in parts:
        one, other = int(parts["one"]), int(parts["other"])
        return Date(_moment(parts, other, one), _moment(parts, one, other), has_zone)
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTH_NUMBERS.get(parts["month"].lower(), 0)
    moment = _moment(parts, month, int(parts["day"]))
    return Date(moment, moment, has_zone)


def _match(text: str) -> re.Match[str] | None:
    if not 6 <= len(text) <= 80:
        return None
    text = text.replace("\u202f", " ").replace("\xa0", " ")
    return next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)), None)


def _moment(parts: dict[str, str], month: int, day: int) -> int | None:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 1900 if year >= 70 else 2000
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if year not in YEARS or (parts["half"] and not 1 <= hour <= 12):
        return None
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"] in "pP" else 0)
    try:
        since = datetime.datetime(year, month, day, hour, minute, second) - _EPOCH
    except ValueError:
        return None
    ahead = (int(parts["hours"] or 0) * 60 + int(parts["minutes"] or 0)) * (
        -60 if parts["sign"] == "-" else 60
    )
    return (since.days * 86400 + since.seconds - ahead) * 10**9 + int(parts["fraction"][:9].ljust(9, "0"))
