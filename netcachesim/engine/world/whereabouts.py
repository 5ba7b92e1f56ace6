"""Which stations each user can ask just now."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import Layout

Reach = tuple[int, ...]


class Whereabouts:
    """As the layout has it, until users move or stations fail.

    Attributes:
        positions: Each user's (x, y); NaN for one that has none.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._near: list[Reach] = [layout.groups[group] for group in layout.group_of.tolist()]
        self._usable = list(self._near)
        self._silent: frozenset[int] = frozenset()
        self._cut_off: frozenset[int] = frozenset()
        self._lists: tuple[list[Ints], list[Ints]] | None = None
        self.positions: Floats = np.full((layout.user_count, 2), np.nan)
        for user, position in layout.network.user_positions.items():
            self.positions[user] = position

    def users_at(self, node: int) -> Ints:
        """The users whose home is this station, or whom the macro serves."""
        return self._listed()[0][node]

    def users_in_reach(self, station: int) -> Ints:
        """The users who can ask this station."""
        return self._listed()[1][station]

    def move(self, near: Mapping[int, Reach]) -> dict[int, Reach]:
        """These users are now near these stations. Returns the usable reach of each for whom it is new."""
        for user, reach in near.items():
            self._near[user] = reach
        return self._update(near)

    def avoid(self, silent: Iterable[int], cut_off: Iterable[int]) -> dict[int, Reach]:
        """No user can ask a `silent` station, and one that is `cut_off` from the macro is a last resort."""
        self._silent, self._cut_off = frozenset(silent), frozenset(cut_off)
        return self._update(range(len(self._near)))

    def _update(self, users: Iterable[int]) -> dict[int, Reach]:
        changes = {}
        for user in users:
            heard = (station for station in self._near[user] if station not in self._silent)
            if (usable := tuple(sorted(heard, key=self._cut_off.__contains__))) != self._usable[user]:
                changes[user] = self._usable[user] = usable
                self._lists = None
        return changes

    def _listed(self) -> tuple[list[Ints], list[Ints]]:
        if self._lists is None:
            nodes = range(self._layout.macro + 1)
            homes: list[list[int]] = [[] for _ in nodes]
            in_reach: list[list[int]] = [[] for _ in nodes]
            for user, reach in enumerate(self._usable):
                homes[reach[0] if reach else -1].append(user)
                for station in reach:
                    in_reach[station].append(user)
            self._lists = [np.array(u, np.int64) for u in homes], [np.array(u, np.int64) for u in in_reach]
        return self._lists
