"""The output of iperf3 with --json or --json-stream, of one test or of several in a row."""

from __future__ import annotations

from typing import Any

from netcachesim.model.series import Bandwidth
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.json_text import has_members, json_records, member, table_of
from netcachesim.readers.numerals import amounts
from netcachesim.readers.rates import back_to_back
from netcachesim.readers.source import Source
from netcachesim.readers.wording import counted, quoted


def _fit(source: Source) -> Fit:
    is_iperf = has_members(source, "start", "intervals") or has_members(source, "event", "test_start")
    return Fit.SURE if is_iperf else Fit.NO


def _read(source: Source) -> Bandwidth:
    records = json_records(source)
    source.row_word = "interval"
    starts, errors = _parts(records, "start"), _parts(records, "error")
    lists = [member(record, "intervals") for record in records]
    intervals = [each for listed in lists if isinstance(listed, list) for each in listed]
    intervals += _parts(records, "interval")
    failure = f"iperf3 reported {quoted(str(errors[0]))}" if errors else ""
    sums = [(number, member(each, "sum")) for number, each in enumerate(intervals, 1)]
    kept = [(number, total) for number, total in sums if member(total, "omitted") is not True]
    if not kept:
        raise source.error(f"has no measured interval{failure and f': {failure}'}. Run the test again.")
    table = table_of(source, kept, "seconds", "bits_per_second")
    lengths, rates = (amounts(table, name, ".") for name in table.columns)
    remarks = {
        "rate is the sum of all streams, in bit/s": True,
        failure: bool(errors),
        f"joined {len(starts)} tests": len(starts) > 1,
        f"set aside {counted(len(sums) - len(kept), 'interval')} that iperf3 omits": len(kept) < len(sums),
        "the test ran both ways; this is the rate from client to server": any(
            member(each, "sum_bidir_reverse") for each in intervals
        ),
        "in a test over UDP the sender's rate is what it offered, not what arrived": any(
            member(member(start, "test_start"), "protocol") == "UDP" for start in starts
        ),
    }
    source.notes += [remark for remark, applies in remarks.items() if applies]
    return back_to_back(source, lengths[table.good], rates[table.good])


def _parts(records: list[Any], name: str) -> list[Any]:
    """Each test's member of this name, or in a stream each such event's data."""
    parts = (member(record, "data" if member(record, "event") == name else name) for record in records)
    return [part for part in parts if part is not None]


FORMAT = Format("iperf3", "bandwidth", _fit, _read)
