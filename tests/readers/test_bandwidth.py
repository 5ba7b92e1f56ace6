import pytest

from netcachesim.readers import read_bandwidth
from tests.readers.writers import iperf3, sabre


def steps(series):
    return series.times.tolist(), series.values.tolist(), series.period


def test_mahimahi_line_passes_a_packet_in_the_millisecond_that_it_ends(write):
    series = read_bandwidth(write("0\n1\n1\n2\n5\n6\n"))
    assert steps(series) == ([0, 0.001, 0.002, 0.004], [36e6, 12e6, 0, 12e6], 0.006)


def test_mahimahi_may_start_idle_or_be_one_line(write):
    assert steps(read_bandwidth(write("3\n"))) == ([0, 0.002], [0, 12e6], 0.003)
    assert steps(read_bandwidth(write("1"))) == ([0], [12e6], 0.001)


def test_two_columns_hold_until_the_next_row(write):
    series = read_bandwidth(write("10\t2\n11\t0\n14\t99\n"))
    assert steps(series) == ([0, 1], [2e6, 0], 4)
    assert "rate is in Mbit/s, by convention" in series.notes


def test_rows_are_sorted_and_the_last_at_one_time_counts(write):
    assert steps(read_bandwidth(write("2,5\n0,1\n0,3\n3,9\n"))) == ([0, 2], [3e6, 5e6], 3)


@pytest.mark.parametrize(
    ("name", "bits"),
    [
        ("Rate (Mbit/s)", 1e6),
        ("bandwidth_kbps", 1e3),
        ("THROUGHPUT_MBPS", 1e6),
        ("Throughput [MB/s]", 8e6),
        ("rate_MBps", 8e6),
        ("bits_per_second", 1),
        ("Gbps", 1e9),
    ],
)
def test_unit_in_the_header(write, name, bits):
    assert read_bandwidth(write(f"time,{name}\n0,2\n1,2\n")).mean == 2 * bits


def test_spaces_keep_units_and_dates_whole(write):
    text = "time (UTC)  rate (kbit/s)\n2024-03-01 10:00:00 5\n2024-03-01 10:00:04 6\n"
    assert steps(read_bandwidth(write(text))) == ([0], [5000], 4)


def test_options_settle_columns_and_units(write):
    path = write("Zeit;x;Durchsatz\n0;a;2,5\n500;b;1\n")
    series = read_bandwidth(path, columns={"time": "Zeit", "rate": 2}, time_unit="ms", rate_unit="kB/s")
    assert steps(series) == ([0], [20_000], 0.5)


def test_intervals_follow_one_another_without_their_gaps(write):
    series = read_bandwidth(write("start,end,rate_bps\n0,1,5\n10,13,7\n"))
    assert (
        steps(series) == ([0, 1], [5, 7], 4) and "left out 9 s that lie between the intervals" in series.notes
    )
    assert steps(read_bandwidth(write("duration_ms,rate_bps\n1000,5\n3000,7\n"))) == steps(series)


def test_each_direction_has_its_own_intervals(write):
    path = write("start_dl,end_dl,start_ul,end_ul,download,upload\n0,1,0,2,5,6\n")
    assert steps(read_bandwidth(path, rate_unit="b/s")) == ([0], [5], 1)
    assert steps(read_bandwidth(path, rate_unit="b/s", columns="rate=upload")) == ([0], [6], 2)


def test_g_nettrack(write):
    rows = ["Timestamp\tSpeed\tNetworkMode\tDL_bitrate\tUL_bitrate\tState"]
    rows += [
        f"2020.02.14_13.21.2{at}\t50\t5G\t{rate}\t1\t{state}"
        for at, (rate, state) in enumerate(["8D", "-D", "0I", "9D"])
    ]
    series = read_bandwidth(path := write("\n".join(rows)))
    assert steps(series) == ([0, 2], [8000, 0], 3) and any("idle in 1 row" in note for note in series.notes)
    assert read_bandwidth(path, columns="rate=UL_bitrate").mean == 1000
    assert read_bandwidth(path, rate_unit="Mb/s").values[0] == 8e6


def test_iperf3_omits_what_it_marks_and_joins_tests(write):
    series = read_bandwidth(
        write(iperf3([(1000, 99), (500, 2)], omit=1) + iperf3([(250, 4)], protocol="UDP"))
    )
    assert steps(series) == ([0, 0.5], [2000, 4000], 0.75)
    assert all(any(words in note for note in series.notes) for words in ("2 tests", "1 interval", "UDP"))


def test_bad_record_is_skipped_on_request(write, refusal):
    text = sabre([(1000, 1), (500, "n/a"), (0, 9), (2000, 3)])
    assert 'record 2: bandwidth_kbps "n/a" is not a number' in refusal(read_bandwidth, text)
    assert steps(read_bandwidth(write(text), on_bad_row="skip")) == ([0, 1], [1000, 3000], 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,rate\n0,1\n1,1\n", "rate_unit="),
        ("time,rate (mb/s)\n0,1\n1,1\n", "bits or bytes"),
        ("# in kbit/s\n0 1\n1 1\n", 'mention "kbit/s"'),
        ("# time in ms\n0 1\n1000 1\n", "time_unit="),
        ("0 4000000\n1 5000000\n", "too large for Mbit/s"),
        ("time,speed,x\n0,1,2\n1,1,2\n", "no rate column"),
        ("0 1\n1 -2\n2 1\n", 'line 2: rate "-2" is negative'),
        ("5 1\n5 2\n", "only one time"),
        ("1\n5\n3\n", 'line 3: "3" comes after "5"'),
        ("1\n2\n2.5\n3\n", "line 3"),
        ("oops\n1\n2\n", "line 1"),
        ("0\n0\n", "no length"),
        ("start,end,Mbps\n0,1,5\n0,1,6\n1,2,5\n1,2,6\n", "line 3: this interval and many others overlap"),
        ("start,end,Mbps\n0,1,5\n3,2,6\n", 'line 3: end "2" is before its start'),
        (sabre([(1, 2), (3, 4)], indent=1)[:-20], "line 10: the JSON is damaged or cut short"),
        ('{"start": {}, "intervals": [], "error": "unable to connect"}', 'reported "unable to connect"'),
        ("time,url\n0,1\n1,2\n", "looks like requests"),
    ],
)
def test_what_is_unclear_or_wrong_is_refused(refusal, text, words):
    assert words in refusal(read_bandwidth, text)
