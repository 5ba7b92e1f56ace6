"""Columns of text by role, and which of their rows are bad."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from netcachesim.model.arrays import Bools, Ints
from netcachesim.readers.layout import NO_LAYOUT, Layout
from netcachesim.readers.source import Source
from netcachesim.readers.wording import quoted

ID_ROLES: tuple[str, ...] = ("content", "user", "station")


@dataclass
class Heading:
    """Which column of a file has which role."""

    source: Source
    layout: Layout
    places: Mapping[str, int]

    def name(self, role: str) -> str:
        """What the header calls a role's column, if there is a header."""
        return self.layout.header[self.places[role]] if self.layout.header else ""


class Table(Heading):
    """Rows as a file spells them. `lines` has the line of each, in one run or in several.

    Attributes:
        columns: The text of each role's column, as an Arrow chunked array.
        good: Which rows have not been rejected.
    """

    def __init__(
        self,
        source: Source,
        columns: Mapping[str, pa.ChunkedArray | Sequence[str]],
        *lines: Sequence[int] | Ints,
        layout: Layout = NO_LAYOUT,
        places: Mapping[str, int] | None = None,
    ) -> None:
        super().__init__(source, layout, places or {})
        self._lines = lines
        self.good: Bools = np.ones(sum(map(len, lines)), dtype=np.bool_)
        if not len(self.good):
            raise source.nothing_left()
        self.columns = {
            role: cells if isinstance(cells, pa.ChunkedArray) else pa.chunked_array([cells], pa.string())
            for role, cells in columns.items()
        }

    def line(self, row: int) -> int:
        """The line of the file on which a row starts."""
        for lines in self._lines:
            if row < len(lines):
                break
            row -= len(lines)
        return int(lines[row])

    def cell(self, role: str, row: int) -> str:
        """A value as the file has it."""
        return str(self.columns[role][row].as_py()).strip()

    def holds(self, role: str, text: str) -> Bools:
        """Which rows have this value for `role`."""
        return np.asarray(pc.equal(pc.utf8_trim_whitespace(self.columns[role]), text))

    def reject(self, bad: Bools, role: str, problem: str | Callable[[int], str]) -> None:
        """Report the rows whose value for `role` is `bad`. `problem` ends a sentence about that value."""
        if not bad.any() or not (bad := bad & self.good).any():
            return
        row = int(bad.argmax())
        cell = self.cell(role, row)
        ending = problem if isinstance(problem, str) else problem(row)
        said = f"{role} {quoted(cell)} {ending}" if cell else f"the {role} is missing"
        self.source.bad_row(self.line(row), said, int(bad.sum()))
        self.good &= ~bad
        if not self.good.any():
            raise self.source.nothing_left()
