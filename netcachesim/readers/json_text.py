"""JSON, within the limits on size and nesting."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np

from netcachesim.readers.names import key
from netcachesim.readers.source import ASIDE, DEEPEST, Source
from netcachesim.readers.table import Table
from netcachesim.readers.wording import option

_ASIDE = re.compile(rf"^[ \t]*{ASIDE}", re.MULTILINE)
_STRING = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?')
_SPACE = re.compile(r"\s*")
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[{]}"))
_BLOCK = 1 << 20


def has_members(source: Source, *names: str) -> bool:
    """Whether the file is JSON whose start has members of all these names, in any case or spacing."""
    if not source.is_json:
        return False
    found = set(re.findall(r'"([\w -]{1,40})"\s*:', source.opening))
    return set(map(key, names)) <= set(map(key, found))


def json_values(source: Source) -> list[Any]:
    """The file's values: one, or several in a row as in JSON Lines. Lines of comment are passed over."""
    source.check_size()
    text = _ASIDE.sub("", source.text.decode())
    _check_depth(source, text)
    decoder, values, at = json.JSONDecoder(strict=False), [], 0
    while (gap := _SPACE.match(text, at)) and gap.end() < len(text):
        try:
            value, at = decoder.raw_decode(text, gap.end())
        except ValueError as error:
            cause = getattr(error, "msg", "a number is too long").removesuffix(" at")
            line = text.count("\n", 0, getattr(error, "pos", at)) + 1
            mend = "fetch the file again" if text.isascii() else f"pass {option('encoding', 'NAME')}"
            raise source.error(
                f"the JSON is damaged or cut short ({cause}). Fix it, or {mend}.", line
            ) from None
        values.append(value)
    return values


def json_records(source: Source) -> list[Any]:
    """The items of the file's list, or its values if it has one a line. Messages then count records."""
    values = json_values(source)
    source.row_word = "record"
    return [item for value in values for item in (value if isinstance(value, list) else [value])]


def member(record: object, name: str) -> Any:
    """An object's value for `name`, in any case or spacing; `None` if it has none or is no object."""
    if not isinstance(record, dict):
        return None
    if name in record:
        return record[name]
    return next((value for other, value in record.items() if key(other) == key(name)), None)


def cell(record: object, name: str) -> str:
    """An object's value as a table would hold it, so that the rules for numbers and bad rows apply."""
    value = member(record, name)
    return "" if value is None else str(value).encode(errors="replace").decode()


def table_of(source: Source, records: list[tuple[int, Any]], *names: str) -> Table:
    """These members of numbered records, as columns whose roles are their names."""
    columns = {name: [cell(record, name) for _, record in records] for name in names}
    return Table(source, columns, [number for number, _ in records])


def _check_depth(source: Source, text: str) -> None:
    brackets = _STRING.sub("", text).encode().translate(_STEPS, _NOT_BRACKETS)
    depth = 0
    for start in range(0, len(brackets), _BLOCK):
        depths = depth + np.frombuffer(brackets[start : start + _BLOCK], np.int8).cumsum()
        if depths.max() > DEEPEST:
            raise source.too_deep()
        depth = int(depths[-1])
