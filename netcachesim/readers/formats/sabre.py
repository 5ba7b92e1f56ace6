"""The network traces of Sabre, a simulator of adaptive video: a JSON list of periods."""

from __future__ import annotations

from netcachesim.model.series import Bandwidth
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.json_text import has_members, json_records, table_of
from netcachesim.readers.numerals import amounts
from netcachesim.readers.rates import back_to_back
from netcachesim.readers.source import Source


def _fit(source: Source) -> Fit:
    return Fit.SURE if has_members(source, "bandwidth_kbps") else Fit.NO


def _read(source: Source) -> Bandwidth:
    table = table_of(source, list(enumerate(json_records(source), 1)), "duration_ms", "bandwidth_kbps")
    lengths, rates = (amounts(table, name, ".") for name in table.columns)
    source.notes.append("time is in ms and rate in kbit/s, as the format has them; latency_ms is not used")
    return back_to_back(source, lengths[table.good], rates[table.good] * 1000, per_second=1000)


FORMAT = Format("sabre", "bandwidth", _fit, _read)
