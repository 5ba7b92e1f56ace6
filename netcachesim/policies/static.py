"""Policies that never change a cache."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from netcachesim.errors import InputError, number
from netcachesim.model.arrays import Floats
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.policies.base import Policy

if TYPE_CHECKING:
    import pandas as pd


class NoCache(Policy):
    """The bare network: it keeps nothing and joins no transfers."""

    joins_transfers = False


class Static(Policy):
    """Contents held from the start, at no cost.

    Args:
        placement: For each station, its contents, or a mapping from content to the fraction held. Contents
            go by their numbers, or in a trace by their ids.
    """

    def __init__(self, placement: Mapping[str, Iterable[Hashable] | Mapping[Hashable, float]]) -> None:
        if not isinstance(placement, Mapping):
            raise InputError(f'placement is {placement!r}. Give a mapping such as {{"north": [0, 1, 2]}}.')
        self.placement = {station: _fractions(station, held) for station, held in placement.items()}

    def preload(self, layout: Layout, catalog: Catalog, ids: pd.Index | None) -> Mapping[int, Floats]:
        layout.network.require_stations("Static", self.placement)
        rows = {layout.number[station]: np.zeros(len(catalog)) for station in self.placement}
        for station, held in self.placement.items():
            for content, fraction in held.items():
                rows[layout.number[station]][_number(station, content, len(catalog), ids)] = fraction
        return rows


def _fractions(station: str, held: Iterable[Hashable] | Mapping[Hashable, float]) -> dict[Hashable, float]:
    if isinstance(held, Mapping):
        return {c: number(f'the fraction of {c!r} at "{station}"', part, most=1) for c, part in held.items()}
    if isinstance(held, str) or not isinstance(held, Iterable):
        raise InputError(f'Static: "{station}" is given {held!r}. Give a list of contents: [{held!r}].')
    return dict.fromkeys(held, 1.0)


def _number(station: str, content: Hashable, count: int, ids: pd.Index | None) -> int:
    if ids is not None:
        # A file's ids are text, however much they look like numbers.
        for spelling in (content, str(content)):
            if spelling in ids:
                return int(ids.get_indexer([spelling])[0])  # type: ignore[arg-type]
        mend = f"Use the trace's ids, such as {ids[:1].tolist()[0]!r}."
    elif isinstance(content, int | np.integer) and 0 <= content < count:
        return int(content)
    else:
        mend = f"Use numbers from 0 to {count - 1}."
    raise InputError(f'Static: content {content!r} at "{station}" is not in the catalog. {mend}')
