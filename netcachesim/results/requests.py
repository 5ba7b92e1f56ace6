"""The table of requests."""

from __future__ import annotations

import numpy as np
import pandas as pd

from netcachesim.model.arrays import Floats, Ints
from netcachesim.results.records import OUTCOMES, Records


def as_table(
    kept: list[Floats], sizes: Floats, content_ids: pd.Index | None, nodes: list[str], homes: Ints
) -> pd.DataFrame:
    """A row for each of the records, in order of asking."""
    kept[:] = [np.concatenate(kept)]
    order = np.argsort(Records(*kept[0].T).number, kind="stable")
    records, names = Records(*kept[0].T), pd.Index(np.array([*nodes, None], dtype=object))

    def whole(column: Floats) -> Ints:
        return column[order].astype(np.int64)

    contents = whole(records.content)
    columns = {
        "time": records.time[order],
        "user": whole(records.user),
        "station": names.take(homes[whole(records.slot_row)]),
        "content": contents if content_ids is None else content_ids.take(contents),
        "size": sizes[contents],
        "outcome": pd.Index(OUTCOMES).take(whole(records.outcome)),
        "source": names.take(whole(records.source)),
        "latency": records.latency[order],
    }
    return pd.DataFrame(columns, copy=False)
