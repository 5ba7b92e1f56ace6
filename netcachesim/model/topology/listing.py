"""Nodes and edges as a file or a networkx graph lists them, before any is understood."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from netcachesim.errors import InputError


class Entry(NamedTuple):
    """A node, with one id, or an edge, with two. `line` is 0 where there is no file."""

    ids: tuple[str, ...]
    attributes: Mapping[str, object]
    line: int = 0
    directed: bool = False

    def __str__(self) -> str:
        names = " to ".join(f'"{name[:60]}"' for name in self.ids)
        return f"{'node' if len(self.ids) == 1 else 'the edge from'} {names}"


def _refuse(line: int, problem: str) -> None:
    raise InputError(f"{problem}. Fix the graph.")


@dataclass
class Listing:
    """A graph's entries, with what the user said about them.

    Attributes:
        attributes: Those of the graph as a whole.
        chosen: The attribute that the user gave for a role; `None` leaves the role out.
        units: The unit that the user gave for a role's bare numbers.
        usual_units: The unit that convention gives the bare numbers of an attribute, by its name.
        bad: Takes a bad entry's line and its problem. If it returns, the entry is left out.
        error: Makes the error for the graph as a whole, from words that follow its name.
    """

    nodes: list[Entry] = field(default_factory=list)
    edges: list[Entry] = field(default_factory=list)
    attributes: Mapping[str, object] = field(default_factory=dict)
    chosen: Mapping[str, str | None] = field(default_factory=dict)
    units: Mapping[str, str | None] = field(default_factory=dict)
    usual_units: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    bad: Callable[[int, str], None] = _refuse
    error: Callable[[str], InputError] = lambda words: InputError(f"the graph {words}")
