"""GraphML. Expat reads it directly, to give each error its line and to refuse entities before any expands."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from netcachesim.model.topology import Topology
from netcachesim.model.topology.listing import Entry, Listing
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.graphs import ID_KEYS, OPTIONS, add_value, heed, take_ids, topology_of
from netcachesim.readers.source import DEEPEST, PREAMBLE, Source

# The text is UTF-8 by now, whatever it declares.
_DECLARATION = re.compile(rf"\A{PREAMBLE}(?:<\?xml\s[^>]*+>)?".encode())


@dataclass
class _Element:
    """An element that is open. `values` holds what its children have given, and `drawn` yEd's label."""

    tag: str
    attributes: dict[str, str]
    line: int
    values: dict[str, str] = field(default_factory=dict)
    drawn: dict[str, str] = field(default_factory=dict)
    text: list[str] = field(default_factory=list)


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source, self._listing = source, Listing()
        self._open: list[_Element] = []
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        self._graphs = 0
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartElementHandler, self._expat.EndElementHandler = self._start, self._end
        self._expat.CharacterDataHandler = lambda text: self._open[-1].text.append(text)
        self._expat.EntityDeclHandler = lambda *_: self._refuse(
            "the XML declares an entity, which is not read. Write its text out, and remove the declaration."
        )

    def listing(self) -> Listing:
        text = _DECLARATION.sub(lambda start: b"\n" * start[0].count(b"\n"), self._source.text, 1)
        try:
            self._expat.Parse(text.rstrip().removesuffix(b"```"), True)
        except expat.ExpatError as error:
            raise self._source.error(
                f"the XML is damaged or cut short ({expat.ErrorString(error.code)}). Fetch it again.",
                error.lineno,
            ) from None
        return self._listing

    def _refuse(self, message: str) -> NoReturn:
        raise self._source.error(message, self._expat.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self._expat.CurrentLineNumber
        if len(self._open) == DEEPEST:
            raise self._source.too_deep(line)
        if tag == "graph" and len(self._open) == 1:
            self._graphs += 1
            if self._graphs > 1:
                self._refuse("a second graph starts here. Keep one graph in a file.")
        self._open.append(_Element(tag, attributes, line))

    def _end(self, name: str) -> None:
        element = self._open.pop()
        if not self._open:
            return
        parent, tag = self._open[-1], element.tag
        if tag == "default":
            parent.values["default"] = "".join(element.text)
        elif tag == "key":
            self._declare(element)
        elif tag == "data" and parent.tag in self._defaults:
            self._note_value(element, parent)
        elif tag == "NodeLabel":
            for node in [outer for outer in self._open if outer.tag == "node"][-1:]:
                node.drawn.setdefault("label", "".join(element.text))
        elif tag == "graph" and len(self._open) == 1:
            self._listing.attributes = self._defaults[tag] | element.values
        elif tag == "hyperedge":
            self._source.bad_row(element.line, "a hyperedge joins more than two nodes, which a link cannot")
        elif tag in ID_KEYS and parent.tag == "graph":
            self._list(element, parent)

    def _declare(self, key: _Element) -> None:
        given = key.attributes
        name = self._names[given.get("id", "")] = given.get("attr.name", given.get("id", ""))
        for tag, defaults in self._defaults.items():
            if "default" in key.values and given.get("for", "all") in (tag, "all"):
                defaults[name] = key.values["default"]

    def _note_value(self, data: _Element, owner: _Element) -> None:
        key = data.attributes.get("key", "")
        name, text = self._names.get(key, key), "".join(data.text)
        if text.strip():
            add_value(owner.values, name, text)

    def _list(self, element: _Element, graph: _Element) -> None:
        tag, given = element.tag, element.attributes
        if not (ids := take_ids(self._source, tag, given, element.line)):
            return
        usually = "true" if graph.attributes.get("edgedefault") == "directed" else "false"
        entry = Entry(
            ids,
            self._defaults[tag] | element.drawn | element.values,
            element.line,
            given.get("directed", usually) in ("true", "1"),
        )
        (self._listing.nodes if tag == "node" else self._listing.edges).append(entry)


def _fit(source: Source) -> Fit:
    is_xml = source.is_document and not source.is_json
    return Fit.SURE if is_xml and re.search(r"<(\w+:|!DOCTYPE )?graphml\b", source.opening) else Fit.NO


def _read(source: Source) -> Topology:
    return topology_of(source, heed(_Parser(source).listing(), source.options))


FORMAT = Format("graphml", "topology", _fit, _read, OPTIONS)
