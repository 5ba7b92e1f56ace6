"""GML. networkx's reader refuses the Topology Zoo's parallel edges, and gives no line for a bad value."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from netcachesim.model.topology import Topology
from netcachesim.model.topology.listing import Entry, Listing
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.graphs import ID_KEYS, OPTIONS, add_value, heed, take_ids, topology_of
from netcachesim.readers.source import DEEPEST, PREAMBLE, Source
from netcachesim.readers.wording import quoted

_TOKEN = re.compile(PREAMBLE + r'("[^"]*+"|[\[\]"]|[^\s\[\]"]++|\Z)')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_MEND = "Fix the file, or fetch it again."


@dataclass
class _Block:
    """What lies between a pair of brackets."""

    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    blocks: list[_Block] = field(default_factory=list)


def _fit(source: Source) -> Fit:
    is_gml = source.is_document and not source.is_json and re.search(r"\bgraph\s*\[", source.opening)
    return Fit.SURE if is_gml else Fit.NO


def _read(source: Source) -> Topology:
    graphs = [block for block in _parse(source).blocks if block.key == "graph"]
    if len(graphs) != 1:
        raise source.error(f"holds {len(graphs)} graphs. Keep one graph in a file.")
    listing, directed = Listing(attributes=graphs[0].values), graphs[0].values.get("directed") == "1"
    for block in graphs[0].blocks:
        if inner := next((inner for inner in block.blocks if inner.key in ID_KEYS), None):
            raise source.error(f"the {inner.key} lies inside {quoted(block.key)}. {_MEND}", inner.line)
        if block.key in ID_KEYS and (ids := take_ids(source, block.key, block.values, block.line)):
            entry = Entry(ids, block.values, block.line, directed)
            (listing.nodes if block.key == "node" else listing.edges).append(entry)
    return topology_of(source, heed(listing, source.options))


def _parse(source: Source) -> _Block:
    blocks, tokens = [_Block("", 1)], _tokens(source.text.decode())
    for key, line in tokens:
        if key == "]" and len(blocks) > 1:
            blocks.pop()
            continue
        if not _KEY.fullmatch(key):
            raise source.error(f"{quoted(key)} stands where a key should. {_MEND}", line)
        value, _ = next(tokens, ("]", line))
        if value in ("]", '"'):
            raise source.error(f"{quoted(key)} has no value, or its quotes do not pair up. {_MEND}", line)
        if key in blocks[-1].values and key in ID_KEYS.get(blocks[-1].key, ()):
            raise source.error(f"the {blocks[-1].key} has a second {quoted(key)}. {_MEND}", line)
        if value != "[":
            text = re.sub(r"&#?\w{1,8};", lambda code: html.unescape(code[0]), value.strip('"'))
            add_value(blocks[-1].values, key, text)
        elif len(blocks) > DEEPEST:
            raise source.too_deep(line)
        else:
            blocks.append(_Block(key, line))
            blocks[-2].blocks.append(blocks[-1])
    if len(blocks) > 1:
        raise source.error(
            f"{quoted(blocks[-1].key)} is never closed: it is cut short. {_MEND}", blocks[-1].line
        )
    return blocks[0]


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    """Each word, bracket or quoted string, with its line."""
    line, at = 1, 0
    for match in _TOKEN.finditer(text):
        line, at = line + text.count("\n", at, match.start(1)), match.start(1)
        if match[1]:
            yield match[1], line


FORMAT = Format("gml", "topology", _fit, _read, OPTIONS)
