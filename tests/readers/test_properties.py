import csv
import gzip
import io
import json
import random
import struct
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

from netcachesim.readers import read_bandwidth, read_latency, read_requests
from tests.readers import writers

IDS = st.text('ab01 ,;|"é#/', min_size=1, max_size=5).map(str.strip).filter(bool)
MILLISECONDS = st.integers(0, 10**7)


@st.composite
def dialects(draw):
    """A function that writes rows, whose floats are in thousandths, in one way of many."""
    delimiter = draw(st.sampled_from(",;\t|"))
    decimal = "." if delimiter == "," else draw(st.sampled_from(".,"))
    line_end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    pack = draw(st.sampled_from([bytes, gzip.compress]))

    def render(rows):
        text = io.StringIO(newline="")
        writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
        for row in rows:
            writer.writerow(f"{v:.4f}".replace(".", decimal) if isinstance(v, float) else v for v in row)
        return pack(text.getvalue().encode(encoding))

    return render


def assert_same_requests(trace, requests):
    """`requests` are (seconds, content), in the order of the file."""
    expected = sorted(requests, key=lambda request: request[0])
    assert list(trace.contents.ids[trace.contents.codes]) == [content for _, content in expected]
    assert trace.times == pytest.approx([time - expected[0][0] for time, _ in expected], abs=1e-9)


@given(st.lists(st.tuples(MILLISECONDS, IDS), min_size=1, max_size=15), dialects(), st.booleans())
def test_delimited_round_trip(write, requests, render, has_header):
    # Without a header, another delimiter in every row leaves the table open to two readings.
    plain = {} if has_header else str.maketrans(" ,;|", "____")
    requests = [(time / 1000, content.translate(plain)) for time, content in requests]
    rows = [("time", "content", "size")] * has_header + [(*row, 7 * len(row[1])) for row in requests]
    trace = read_requests(write(render(rows)))
    assert_same_requests(trace, requests)
    assert trace.sizes.tolist() == [7 * len(content) for content in trace.contents.ids]


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 2**32 - 1), st.integers(0, 2**64 - 1)), min_size=1, max_size=15))
def test_oracle_general_and_ratings_round_trip(write, requests):
    binary = b"".join(struct.pack("<IQIq", time, content, 512, -1) for time, content in requests)
    ratings = "".join(f"1::{content}::5::{time}\n" for time, content in requests)
    for content in (binary, ratings):
        assert_same_requests(read_requests(write(content)), [(time, str(id)) for time, id in requests])


@settings(max_examples=50)
@given(
    st.dictionaries(MILLISECONDS, st.integers(0, 10**6), min_size=2, max_size=15), dialects(), st.booleans()
)
def test_two_columns_round_trip(write, samples, render, has_header):
    times = sorted(samples)
    rows = [("Time (s)", "Rate (Mbit/s)")] * has_header + [(t / 1000, samples[t] / 1000) for t in times]
    series = read_bandwidth(write(render(rows)))
    assert series.lengths == pytest.approx(np.diff(times) / 1000)
    assert series.values == pytest.approx([samples[time] * 1000 for time in times[:-1]])


@settings(max_examples=50)
@given(st.lists(st.integers(0, 40), min_size=1, max_size=40).filter(any))
def test_mahimahi_round_trip(write, stamps):
    series = read_bandwidth(write("\n".join(map(str, sorted(stamps)))))
    packets = Counter(max(stamp, 1) for stamp in stamps)
    assert series.period == max(stamps) / 1000
    for end in range(1, max(stamps) + 1):
        assert series.values[np.searchsorted(series.times, (end - 0.5) / 1000) - 1] == packets[end] * 12e6


REQUESTS = st.lists(st.tuples(st.integers(0, 10**8), st.integers(0, 99)), min_size=1, max_size=15)
PERIODS = st.lists(st.tuples(st.integers(1, 5000), st.integers(0, 10**6)), min_size=1, max_size=10)
ROUND_TRIPS = st.lists(st.none() | st.integers(1, 999), max_size=20).filter(any)


@settings(max_examples=30)
@given(REQUESTS, dialects(), st.booleans())
def test_movielens_round_trip(write, requests, render, has_header):
    rows = [(7, content, 1 + content % 5, 800_000_000 + time) for time, content in requests]
    trace = read_requests(write(render([("userId", "movieId", "rating", "timestamp")] * has_header + rows)))
    assert_same_requests(trace, [(time, str(content)) for time, content in requests])


@settings(max_examples=30)
@given(REQUESTS, dialects())
def test_webcachesim_and_ids_round_trip(write, requests, render):
    requests = sorted((time, str(content)) for time, content in requests)
    assert_same_requests(read_requests(write("".join(f"{time} {id} 9\n" for time, id in requests))), requests)
    ids = [content for _, content in requests]
    assert_same_requests(read_requests(write(render([[id] for id in ids]))), list(enumerate(ids)))


@settings(max_examples=30)
@given(REQUESTS, st.sampled_from(["", ' "-" "A [b] \\"c\\""', ' "-" "-" 0.003']), st.integers(-12, 12))
def test_access_log_round_trip(write, requests, end, hours):
    lines = [
        writers.log_line(time, f"/é?{id}", id + 1, hours=hours * (id % 2), end=end) for time, id in requests
    ]
    trace = read_requests(write("".join(lines)))
    assert_same_requests(trace, [(time, f"/é?{id}") for time, id in requests])
    assert trace.sizes.tolist() == [int(url[3:]) + 1 for url in trace.contents.ids]


@settings(max_examples=30)
@given(st.lists(st.tuples(MILLISECONDS, IDS), min_size=1, max_size=15), st.integers(1, 20), st.booleans())
def test_parquet_round_trip(write, requests, group, has_dates):
    frame = pd.DataFrame(requests, columns=["time_ms", "content"])
    if has_dates:
        frame["time_ms"] = pd.to_datetime(frame["time_ms"], unit="ms")
    trace = read_requests(write(writers.as_parquet(frame, row_group_size=group)))
    assert_same_requests(trace, [(time / 1000, content) for time, content in requests])


@settings(max_examples=25)
@given(PERIODS, dialects(), st.booleans())
def test_intervals_round_trip(write, periods, render, is_other_form):
    ends = np.cumsum([ms for ms, _ in periods]).tolist()
    rows = [((end - ms) / 1000, end / 1000, rate) for end, (ms, rate) in zip(ends, periods, strict=True)]
    for content in (
        writers.sabre(periods, indent=2 if is_other_form else None),
        writers.iperf3(periods, stream=is_other_form),
        render([("Start", "End", "Rate (kbit/s)"), *rows]),
    ):
        series = read_bandwidth(write(content))
        assert series.lengths == pytest.approx([ms / 1000 for ms, _ in periods])
        assert series.values.tolist() == [rate * 1000 for _, rate in periods]


@settings(max_examples=20)
@given(st.lists(st.integers(0, 10**6), min_size=2, max_size=15), dialects())
def test_g_nettrack_round_trip(write, rates, render):
    rows = [(f"2020.02.14_13.21.{at:02}", 51.5, "5G", "-", rate) for at, rate in enumerate(rates)]
    series = read_bandwidth(
        write(render([("Timestamp", "Latitude", "NetworkMode", "SNR", "DL_bitrate"), *rows]))
    )
    assert (series.values.tolist(), series.period) == ([rate * 1000 for rate in rates[:-1]], len(rates) - 1)


def assert_same_pings(series, round_trips):
    answered = [at for at, ms in enumerate(round_trips) if ms]
    assert series.values.tolist() == [ms / 1000 for ms in round_trips if ms]
    assert series.times.tolist() == [at - answered[0] for at in answered]
    assert series.lost == round_trips.count(None)


@settings(max_examples=50)
@given(ROUND_TRIPS, st.integers(0, 1), st.sampled_from(list(writers.WINDOWS)), st.booleans())
def test_ping_round_trip(write, round_trips, first, dialect, stamped):
    assert_same_pings(read_latency(write(writers.unix_ping(round_trips, first, stamped))), round_trips)
    assert_same_pings(read_latency(write(writers.windows_ping(round_trips, dialect, stamped))), round_trips)


@settings(max_examples=25)
@given(ROUND_TRIPS, dialects())
def test_latency_table_and_ripe_atlas_round_trip(write, round_trips, render):
    results = [writers.atlas_result(at, ms) for at, ms in enumerate(round_trips)]
    table = render([("Time", "RTT [ms]"), *((at, ms and float(ms)) for at, ms in enumerate(round_trips))])
    for content in (table, json.dumps(results), "\n".join(map(json.dumps, results))):
        assert_same_pings(read_latency(write(content)), round_trips)


@settings(max_examples=30)
@given(st.integers(2, 14), st.integers().map(random.Random), dialects(), st.booleans())
def test_matrix_round_trip(write, hosts, chance, render, has_names):
    matrix = [[chance.randint(1, 4000) / 8 * (a != b) for b in range(hosts)] for a in range(hosts)]
    names = [f"h{at}" for at in range(hosts)]
    rows = [["", *names], *([name, *row] for name, row in zip(names, matrix, strict=True))]
    found = read_latency(write(render(rows if has_names else matrix)), latency_unit="s")
    assert np.nan_to_num(found.round_trips).tolist() == matrix
