"""The logs of G-NetTrack, a drive-test app: a table whose rates are in kbit/s."""

from __future__ import annotations

from netcachesim.model.series import Bandwidth
from netcachesim.readers.columns import unit_of
from netcachesim.readers.delimited import parse_table
from netcachesim.readers.formats import rate_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.layout import layout_of
from netcachesim.readers.names import key
from netcachesim.readers.source import Source
from netcachesim.readers.wording import counted

_RATES = {"dlbitrate", "ulbitrate"}
_OWN_NAMES = {"operatorname", "networkmode", "networktech", "pingavg", "nrxrsrp", "rawcellid"}


def _fit(source: Source) -> Fit:
    names = set(map(key, layout_of(source).header))
    return Fit.SURE if names & _RATES and names & _OWN_NAMES else Fit.NO


def _read(source: Source) -> Bandwidth:
    layout = layout_of(source)
    names, places = list(map(key, layout.header)), rate_table.places_of(source, layout)
    table = parse_table(
        source, layout, places | ({"state": names.index("state")} if "state" in names else {})
    )
    if (missing := table.holds("rate", "-")).any():
        source.notes.append(f'set aside {counted(int(missing.sum()), "row")} whose rate is "-"')
        table.good &= ~missing
        if not table.good.any():
            raise source.error('has "-" for every rate. Record again with a data test running.')
    if "state" in table.columns and (idle := table.holds("state", "I").sum()):
        source.notes.append(
            f"the phone was idle in {counted(int(idle), 'row')} of {len(table.good)}: there the rate is what "
            "it used, not what the link could carry"
        )
    if names[places["rate"]] not in _RATES or unit_of(table, "rate"):
        return rate_table.bandwidth_of(table)
    source.notes.append("rate is in kbit/s, as the format has it")
    return rate_table.bandwidth_of(table, 1e3)


FORMAT = Format("g-nettrack", "bandwidth", _fit, _read, rate_table.FORMAT.options)
