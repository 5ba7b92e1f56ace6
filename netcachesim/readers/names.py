"""What a column's name says: its role, and its unit."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# Each role's names, without case, spaces or punctuation. A name in the second group counts only when no
# column has one from the first. "speed" is no rate: in drive tests it is the car's.
_NAMES = {
    "time": (
        "time timestamp datetime ts epoch unixtime unixtimestamp epochtime requesttime reqtime arrivaltime "
        "arrival clocktime realtime accesstime eventtime timeutc timestamputc",
        "t date tick elapsed elapsedtime start starttime createdat",
    ),
    "content": (
        "content contentid contentname object objectid objectname obj objid file fileid filename item itemid "
        "video videoid movie movieid url uri key lbn lba",
        "id name path resource title hash",
    ),
    "size": (
        "size contentsize objectsize objsize filesize itemsize videosize contentlength",
        "requestsize responsesize bytessent bodybytessent nbytes",
    ),
    "user": ("user userid username client clientid ue ueid", "uid clientip ip remoteaddr viewer viewerid"),
    "station": ("station stationid basestation basestationid bs bsid sbs sbsid", "cell cellid"),
    "rate": ("rate bandwidth throughput bitrate datarate goodput capacity bw", "download downlink dlbitrate"),
    "latency": (
        "rtt latency roundtrip roundtriptime pingtime pingrtt pinglatency",
        "ping delay rttavg avgrtt meanrtt rttmean avglatency latencyavg responsetime",
    ),
    "serial": ("reqid requestid seq sequence", ""),
    "duration": ("duration", ""),
    "latitude": (
        "latitude lat latitudedeg latdeg latitudedd latdd decimallatitude gpslat gpslatitude",
        "sitelat sitelatitude",
    ),
    "longitude": (
        "longitude lon lng long longitudedeg londeg longitudedd londd decimallongitude gpslon gpslongitude",
        "sitelon sitelongitude",
    ),
    "source": ("source src from node1 nodea", ""),
    "target": ("target dst dest destination to node2 nodeb", ""),
}
_ROLES = {
    name: (role, rank)
    for role, groups in _NAMES.items()
    for rank, group in enumerate(groups)
    for name in group.split()
}
_UNITS = {
    "time": r"[nuμm]?s|m?sec|secs|(?:nano|micro|milli)?seconds?|millis|min|minutes?|h|hours?|days?",
    "size": r"[kmgt]i?b|b|(?:[kmgt]|kilo|mega|giga)?(?:bytes?|bits?)",
    "rate": r"(?:[kmgt]i?|kilo|mega|giga)?(?:b|bits?|bytes?)(?:ps|[ _]?(?:/|per|_)[ _]?s(?:ec(?:ond)?)?)",
}
_ANY_UNIT = "|".join(_UNITS.values())
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")
_SUFFIXED = re.compile(
    rf"(.+?)(?:[ _]in[ _]|[ _,./-]+|(?-i:(?<=[a-z])(?=[A-Z])))({_ANY_UNIT})", re.IGNORECASE
)


class Name(NamedTuple):
    """A column's role (with a lower `rank` for a surer name) and the unit that it states."""

    role: str | None
    rank: int
    unit: str | None


def key(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


@lru_cache(maxsize=4096)  # Each format asks about the same header, for each of its roles.
def understand(name: str) -> Name:
    """Read a name such as "Object ID", "time_ms" or "Rate (Mbit/s)"."""
    name = " ".join(unicodedata.normalize("NFKC", name[:200]).split())
    if measure := measured_by(name):
        return Name(measure, 1, name.strip("()[] "))
    stem, unit = name, None
    if key(name) not in _ROLES and (match := _BRACKETED.fullmatch(name) or _SUFFIXED.fullmatch(name)):
        stem, unit = match[1], match[2] or None
    role, rank = _ROLES.get(key(stem), (None, 0))
    if unit and role in ("content", "user", "station") and measured_by(unit):
        return Name("size" if measured_by(unit) == "size" else None, 1, unit)  # Such as "object_bytes".
    return Name(role, rank, unit)


def measured_by(unit: str) -> str | None:
    """The role whose unit this is. One letter alone is too little to tell."""
    unit = unit.strip("()[] ")
    return next((role for role in _UNITS if len(unit) > 1 and _is_unit_of(role, unit)), None)


def is_unit(text: str) -> bool:
    """Whether `text` is a unit, with or without brackets."""
    return any(_is_unit_of(role, text.strip("()[] ")) for role in _UNITS)


def _is_unit_of(role: str, unit: str) -> bool:
    return bool(re.fullmatch(_UNITS[role], unit, re.IGNORECASE))
