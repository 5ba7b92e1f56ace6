"""What a user can say about a file, checked before the file is opened."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from netcachesim.errors import InputError, one_of, whole_number
from netcachesim.readers.wording import option
from netcachesim.units import LARGEST, Quantity, parse_rate, parse_size, parse_time, positive

FilePath = str | os.PathLike[str]
Columns = Mapping[str, str | int | None] | str

_POSITION = re.compile(r"\d{1,18}")
UNIT_OPTIONS: dict[str, Callable[[Quantity, str], float]] = {
    "time_unit": parse_time,
    "size_unit": parse_size,
    "rate_unit": parse_rate,
    "latency_unit": parse_time,
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of all readers; `read_requests` and its kin describe them."""

    size: Quantity | None = None
    columns: Columns | None = None
    time_unit: str | None = None
    size_unit: str | None = None
    rate_unit: str | None = None
    latency_unit: str | None = None
    probe: int | None = None
    interval: Quantity | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    on_bad_row: str = "error"

    def __post_init__(self) -> None:
        one_of("on_bad_row", self.on_bad_row, ["error", "skip"])
        if self.date_order is not None:
            one_of("date_order", self.date_order, ["day-first", "month-first"])
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal is {self.decimal!r}. Give "." or ",".')
        for name, amount, parser in (
            ("size", self.size, parse_size),
            ("interval", self.interval, parse_time),
        ):
            if amount is not None and positive(parser, amount, name) >= LARGEST:
                raise InputError(f"{name} is {amount!r}. Give less than {LARGEST:g}.")
        if self.probe is not None:
            whole_number("probe", self.probe)
        for name, parse in UNIT_OPTIONS.items():
            unit = getattr(self, name)
            if unit is not None and not (isinstance(unit, str) and unit[:1].isalpha()):
                raise InputError(f'{name} is {unit!r}. Give a unit alone, such as "ms", "kB" or "Mb/s".')
            if unit is not None:
                parse(f"1 {unit}", name)
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(f'encoding {self.encoding!r} is unknown. Give one like "cp1252".') from None
        self.places()

    def places(self) -> dict[str, str | int | None]:
        """`columns` as a mapping. As text it reads like "time=0,content=url,size="."""
        if self.columns is None:
            return {}
        if isinstance(self.columns, str) and all("=" in part for part in self.columns.split(",")):
            pairs = (map(str.strip, part.split("=", 1)) for part in self.columns.split(","))
            return {
                role: int(place) if _POSITION.fullmatch(place) else place or None for role, place in pairs
            }
        if isinstance(self.columns, Mapping) and all(map(_is_place, self.columns.values())):
            return dict(self.columns)
        raise InputError(
            f"columns is {self.columns!r}. Give each role a name or a position from 0, as in "
            f"{option('columns', 'time=0,content=url')}."
        )


def _is_place(place: object) -> bool:
    if isinstance(place, numbers.Integral):
        return not isinstance(place, bool) and int(place) >= 0
    return place is None or isinstance(place, str)
