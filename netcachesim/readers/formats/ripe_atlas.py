"""The results of a ping measurement on RIPE Atlas, as a JSON list or one a line."""

from __future__ import annotations

from collections import Counter
from typing import Any

from netcachesim.model.series import Latency
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.json_text import cell, has_members, json_records, member
from netcachesim.readers.names import key
from netcachesim.readers.round_trips import latency_of
from netcachesim.readers.source import Source
from netcachesim.readers.table import Table
from netcachesim.readers.wording import counted, quoted

_LOST = "*"


def _fit(source: Source) -> Fit:
    return Fit.SURE if has_members(source, "prb_id", "timestamp") else Fit.NO


def _read(source: Source) -> Latency:
    stamps, values, numbers, duplicates = [], [], [], 0
    for number, result in _of_one_probe(source):
        packets = member(result, "result")
        if not isinstance(packets, list):
            source.bad_row(number, 'the "result" is not a list of packets')
            continue
        for packet in packets:
            value = cell(packet, "rtt") or (_LOST if cell(packet, "x") or cell(packet, "error") else "")
            if member(packet, "dup") or member(packet, "late"):
                duplicates += 1
            elif not value:
                source.bad_row(number, f"the packet {quoted(str(packet))} has no round trip and is no loss")
            else:
                stamps.append(cell(result, "timestamp"))
                values.append(value)
                numbers.append(number)
    if duplicates:
        source.notes.append(f"left out {counted(duplicates, 'packet')} marked as duplicate or late")
    source.notes.append("each packet is one sample; those of one result share the time until the next")
    return latency_of(Table(source, {"time": stamps, "latency": values}, numbers), ".", "ms")


def _of_one_probe(source: Source) -> list[tuple[int, Any]]:
    """The numbered results of one probe and one measurement, since a series is of one path."""
    results, wanted = list(enumerate(json_records(source), 1)), source.options.probe
    if other := next(
        (kind for _, each in results if key(kind := cell(each, "type")) not in ("", "ping")), None
    ):
        raise source.error(f"holds results of the type {quoted(other)}. Give those of a ping measurement.")
    probes = Counter(filter(None, (cell(result, "prb_id") for _, result in results)))
    if (len(probes) > 1 and wanted is None) or (wanted is not None and str(wanted) not in probes):
        names = [name for name, _ in probes.most_common(8)] or ["NUMBER"]
        raise source.error(
            f"holds results of {counted(len(probes), 'probe')}, such as {', '.join(names)}. Choose one of "
            f"them, as in probe={names[0]} (--probe {names[0]})."
        )
    if wanted is not None:
        source.notes.append(f"kept the results of probe {wanted}")
        results = [(number, result) for number, result in results if cell(result, "prb_id") == str(wanted)]
    if len(measurements := {cell(result, "msm_id") for _, result in results} - {""}) > 1:
        raise source.error(f"mixes {len(measurements)} measurements. Download each on its own.")
    return results


FORMAT = Format("ripe-atlas", "latency", _fit, _read, ("probe",))
