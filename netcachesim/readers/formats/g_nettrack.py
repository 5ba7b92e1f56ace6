"""The logs of G-NetTrack, a drive-test app: a table whose rates are in kbit/s."""

from __future__ import annotations

import numpy as np
import pyarrow.compute as pc

from netcachesim.model.arrays import Bools
from netcachesim.model.series import Bandwidth
from netcachesim.readers.columns import unit_of
from netcachesim.readers.formats import rate_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import layout_of
from netcachesim.readers.names import key
from netcachesim.readers.source import Source, counted
from netcachesim.readers.table import Table

_RATES = {"dlbitrate", "ulbitrate"}
_OWN_NAMES = {"operatorname", "networkmode", "networktech", "pingavg", "nrxrsrp", "rawcellid"}


def _fit(source: Source) -> Fit:
    layout = layout_of(source)
    names = set(map(key, layout.header)) if layout else set()
    return Fit.SURE if names & _RATES and names & _OWN_NAMES else Fit.NO


def _read(source: Source) -> Bandwidth:
    layout = layout_of(source)
    assert layout
    names, places = list(map(key, layout.header)), rate_table.places_of(source, layout)
    table = Table(source, layout, places | ({"state": names.index("state")} if "state" in names else {}))
    if missing := _holding(table, "rate", "-").sum():
        source.notes.append(f'set aside {counted(int(missing), "row")} whose rate is "-"')
        table.good &= ~_holding(table, "rate", "-")
        if not table.good.any():
            raise source.error('has "-" for every rate. Record again with a data test running.')
    if "state" in table.columns and (idle := _holding(table, "state", "I").sum()):
        source.notes.append(
            f"the phone was idle in {counted(int(idle), 'row')} of {len(table.good)}: there the rate is what "
            "it used, not what the link could carry"
        )
    if names[places["rate"]] not in _RATES or unit_of(table, "rate"):
        return rate_table.bandwidth_of(table)
    source.notes.append("rate is in kbit/s, as the format has it")
    return rate_table.bandwidth_of(table, 1e3)


def _holding(table: Table, role: str, text: str) -> Bools:
    return np.asarray(pc.equal(pc.utf8_trim_whitespace(table.columns[role]), text))


FORMAT = Format("g-nettrack", "bandwidth", _fit, _read, rate_table.FORMAT.options)
