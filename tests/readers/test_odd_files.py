"""Files at the edges of each format's rules."""

import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from netcachesim import InputError, read_bandwidth, read_latency, read_requests, read_sites, read_topology
from tests.readers.writers import PACKINGS, as_parquet, atlas_result

SKIP = {"on_bad_row": "skip"}
GZIP = PACKINGS["gzip"]


def arrow(**columns):
    """Parquet with its NaNs kept, which pandas would write as nulls."""
    file = pa.BufferOutputStream()
    pyarrow.parquet.write_table(pa.table(columns), file)
    return file.getvalue().to_pybytes()


def reply(seq):
    return f"64 bytes from h: icmp_seq={seq} ttl=9 time=2 ms\n"


REFUSALS = [
    (read_requests, "1,a,x,2024-01-01\n10:00:00,7\n10:00:01,8\n", SKIP, "no row is good"),
    (read_requests, "time,id,id\n1,a,b\n", {"columns": "content=id"}, '2 columns named "id"'),
    (read_requests, "1,a\n", {"columns": "time=" + "9" * 5000}, "no column named"),
    (read_requests, "a\nb\n", {"columns": "size=0"}, "cannot place the size"),
    (read_requests, "a\nb\n", {"size": 1e308}, "size is 1e+308. Give less"),
    (read_requests, "a\nb\n", {"decimal": ";"}, "decimal is ';'"),
    (read_requests, "a\nb\n", {"time_unit": "5 ms"}, "Give a unit alone"),
    (read_requests, "a\nb\n", {"encoding": "hex"}, "encoding 'hex' is unknown"),
    (read_requests, "a\nb\n", {"columns": {"content": -1}}, "a position from 0"),
    (read_requests, GZIP(GZIP(GZIP(GZIP(b"1,a\n")))), {}, "more than 3 times"),
    (read_requests, arrow(time=[1], id=[1], size=pa.array([1], pa.duration("s"))), {}, "not sizes"),
    (read_requests, arrow(time=[1, 2], id=[1.0, float("nan")]), {}, "row 2: the content is missing"),
    (read_requests, arrow(time=["1", "2"], id=[1.0, float("nan")]), {}, "row 2: the content is missing"),
    (read_requests, arrow(time=[-1e300], id=[1]), SKIP, "no row is good"),
    (read_bandwidth, "time,NetworkMode,DL_bitrate\n1,5G,-\n2,5G,-\n", {}, '"-" for every rate'),
    (read_bandwidth, "start_dl,end_dl,start_ul,end_ul,Mbps\n0,1,0,1,5\n", {}, "several starts and ends"),
    (read_bandwidth, "start,end,Mbps\n2024-01-01,5,1\n", {}, "the starts and the ends have different"),
    (read_bandwidth, "0,5,1\n1,6,1\n", {"columns": "time=0,rate=1"}, "no header states it"),
    (read_bandwidth, "duration,Mbps\n0,5\n", {}, "no interval that lasts"),
    (read_latency, "rtt_ms\n1\n2\n3\n", {"interval": 1e308}, "interval is 1e+308. Give less"),
    (read_latency, "rtt_ms,a,a\na,0,1\na,2,0\n", {}, "two hosts one name"),
    (read_latency, "time_s,rtt_ms\n0,1\n1,1\n2,1\n1e20,1\n", {}, "too long to tell its times apart"),
    (read_latency, json.dumps([atlas_result(0, 1), 7]), {}, 'record 2: the "result" is not a list'),
    (read_latency, json.dumps([atlas_result(0, result=[{"ttl": 3}])]), {}, "no round trip and is no loss"),
    (read_sites, "lat,lon\n1e29,1e29\n1,2\n", {}, 'line 2: latitude "1e29" is not from'),
    (read_sites, "lat,lon,id\n1,,a\n", {}, "line 2: the longitude is missing"),
]


@pytest.mark.parametrize(("reader", "content", "options", "words"), REFUSALS, ids=[r[3] for r in REFUSALS])
def test_a_refusal_names_the_cause(refusal, reader, content, options, words):
    assert words in refusal(reader, content, **options)


def test_a_path_that_cannot_be_opened(write):
    with pytest.raises(InputError, match="cannot be opened"):
        read_requests(write("1,a\n") / "inside")


@pytest.mark.parametrize(
    ("reader", "start", "name", "words"),
    [
        (read_requests, "time,id", "size", "either could be the size"),
        (read_bandwidth, "Mbps", "start", "either could be the time"),
        (read_topology, "source,target", "delay", "no rows of data"),
    ],
)
def test_a_header_that_repeats_a_name_20000_times(refusal, reader, start, name, words):
    assert words in refusal(reader, start + f",{name}" * 20_000 + "\n")


def test_a_serial_number_and_one_more_name_are_a_header(write):
    assert read_requests(write("req_id,object\n5,a\n7,b\n")).times.tolist() == [0, 2]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_a_mark_may_leave_ascii_in_its_first_row(write, encoding):
    assert list(read_requests(write("time,id\n1,мир\n".encode(encoding))).contents.ids) == ["мир"]


def test_a_title_above_ids_is_skipped_on_request(write):
    trace = read_requests(write("blocks\n" + "7\n3\n" * 4), **SKIP)
    assert list(trace.contents.ids) == ["7", "3"]


def test_a_row_of_totals_is_skipped_on_request(write):
    assert len(read_requests(write("id,time,size\na,1,5\nb,2,6\nTotal,3,11\n"), **SKIP)) == 2


def test_parquet_without_times(write):
    path = write(as_parquet(pd.DataFrame({"id": [4, 5, 4], "size": [8, None, 8]})))
    trace = read_requests(path, size=3, columns="time=", time_unit="min")
    assert (trace.times.tolist(), trace.sizes.tolist()) == ([0, 60, 120], [8, 3])


def test_durations_without_a_unit_are_seconds(write):
    series = read_bandwidth(write("duration,Mbps\n1,2\n0,9\n3,6\n"))
    assert (series.period, series.mean) == (4, 5e6)


@pytest.mark.parametrize(
    ("rest", "lost"),
    [("Request timeout for icmp_seq 1\n" + reply(2), 1), ("3 packets transmitted, 0 received\n", 3)],
)
def test_a_run_of_ping_that_starts_without_its_first_line(write, rest, lost):
    series = read_latency(write(reply(1) + "1 packets transmitted, 1 received\n" + rest))
    assert series.lost == lost and "joined 2 runs of ping" in series.notes


def test_replies_that_macos_counts_but_does_not_print_are_lost(write):
    summary = "2 packets transmitted, 2 packets received, 0.0% packet loss, 1 packets out of wait time\n"
    assert read_latency(write(reply(0) + summary)).lost == 1
