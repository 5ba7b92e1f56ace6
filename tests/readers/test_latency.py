import json

import pytest

from netcachesim.readers import read_latency
from tests.readers.writers import atlas_result, windows_ping

LINUX = "PING example.org (192.0.2.1) 56(84) bytes of data.\n"
MACOS = "PING example.org (192.0.2.1): 56 data bytes\n"


def reply(seq, ms, stamp="", end=""):
    return f"{stamp}64 bytes from 192.0.2.1: icmp_seq={seq} ttl=60 time={ms} ms{end}\n"


def summary(sent, received, end=""):
    return f"\n--- example.org ping statistics ---\n{sent} packets transmitted, {received} received{end}\n"


def facts(series):
    return series.times.tolist(), (series.values * 1000).round(9).tolist(), series.period, series.lost


def test_lost_ping_is_counted_and_has_no_value(write):
    text = LINUX + reply(1, 10) + "no answer yet for icmp_seq=2\n" + reply(3, 30.5) + summary(4, 2)
    assert facts(read_latency(write(text))) == ([0, 2], [10, 30.5], 4, 2)


def test_losses_without_a_summary_come_from_the_sequence(write):
    unreachable = "92 bytes from 192.0.2.9: Destination Host Unreachable\n"
    text = MACOS + reply(1, 10) + unreachable + reply(3, 20) + "Request timeout for icmp_seq 4\n"
    assert facts(read_latency(write(text))) == ([0, 2], [10, 20], 5, 3)


def test_late_reply_is_not_lost_and_duplicate_is_not_a_value(write):
    text = (
        LINUX + "no answer yet for icmp_seq=1\n" + reply(2, 5) + reply(1, 1500) + reply(1, 9, end=" (DUP!)")
    )
    assert facts(read_latency(write(text))) == ([0, 1], [1500, 5], 2, 0)


def test_sequence_wraps_around(write):
    text = reply(65534, 1) + reply(0, 3) + reply(65535, 2) + reply(2, 4)
    assert facts(read_latency(write(text))) == ([0, 1, 2, 4], [1, 2, 3, 4], 5, 1)


def test_runs_are_joined(write):
    text = LINUX + reply(1, 1) + summary(2, 1) + LINUX + reply(1, 2) + summary(1, 1)
    assert facts(read_latency(write(text))) == ([0, 2], [1, 2], 3, 1)
    assert facts(read_latency(write(reply(1, 1) + reply(1, 2)))) == ([0, 1], [1, 2], 2, 0)


@pytest.mark.parametrize(
    "stamps",
    [
        ("[1700000000.750000] ", "[1700000001.250000] "),
        ("23:59:59.750000 ", "00:00:00.250000 "),
        ("2024-03-01 10:00:00.75: ", "2024-03-01 10:00:01.25: "),
    ],
)
def test_time_stamps(write, stamps):
    assert facts(read_latency(write(reply(1, 1, stamps[0]) + reply(2, 2, stamps[1])))) == (
        [0, 0.5],
        [1, 2],
        1,
        0,
    )


def test_replies_that_share_a_stamp_all_count(write):
    text = reply(1, 1, "[100] ") + reply(2, 2, "[100] ") + reply(3, 3, "[101] ")
    assert facts(read_latency(write(text))) == ([0, 0.5, 1], [1, 2, 3], 2, 0)


def test_interval_comes_from_the_user_or_the_summary(write):
    path = write(LINUX + reply(1, 1) + reply(2, "2,5") + summary(2, 2, ", 0% packet loss, time 200ms"))
    assert facts(read_latency(path)) == ([0, 0.2], [1, 2.5], 0.4, 0)
    assert read_latency(path, interval="5 s").period == 10


def test_damaged_reply_is_skipped_on_request_and_is_no_loss(write, refusal):
    text = LINUX + reply(1, 1) + reply(2, "2x") + reply(3, 3) + summary(3, 3)
    assert "line 3" in refusal(read_latency, text)
    assert facts(read_latency(write(text), on_bad_row="skip")) == ([0, 2], [1, 3], 3, 0)


def test_dates_on_replies_may_need_their_order(write, refusal):
    text = reply(1, 1, "01/02/2024 23:59:59 ") + reply(2, 2, "01/03/2024 00:00:01 ")
    assert "date_order=" in refusal(read_latency, text)
    assert read_latency(write(text), date_order="month-first").times.tolist() == [0, 2]


def test_windows_counts_unreachable_as_received_and_we_do_not(write):
    text = windows_ping([10, 77, 1]).replace("bytes=32 time=77ms TTL=57", "Destination host unreachable.")
    assert facts(read_latency(write(text.replace("time=1ms", "time<1ms")))) == ([0, 2], [10, 0.5], 3, 1)


def test_windows_without_a_summary(write, refusal):
    english, german = (
        windows_ping([10, None, 30], each).split("\r\n\r\n")[0] for each in ("English", "German")
    )
    assert facts(read_latency(write(english))) == ([0, 2], [10, 30], 3, 1)
    assert "line 4" in refusal(read_latency, german)
    assert "line 5" in refusal(read_latency, english[:-12])


@pytest.mark.parametrize("loss", ["", "0", "-3", "timeout", "NaN", "*"])
def test_a_loss_in_a_table_is_no_delay(write, loss):
    text = f"time,host,RTT (ms)\n0,h,10\n2,h,{loss}\n4,h,30.5\n6,h,{loss}\n"
    assert facts(read_latency(write(text))) == ([0, 4], [10, 30.5], 8, 2)


def test_a_table_without_times(write):
    assert facts(read_latency(write("seq,rtt_us\n1,500\n2,\n3,1500\n"), interval="2 s")) == (
        [0, 4],
        [0.5, 1.5],
        6,
        1,
    )
    assert facts(read_latency(write("12,5\n11,25\n"), latency_unit="ms", decimal=",")) == (
        [0, 1],
        [12.5, 11.25],
        2,
        0,
    )


def test_ripe_atlas_series_are_in_milliseconds(write):
    text = "epoch;rtt;cp\n14/10/2016 21:17;178.5;0\n14/10/2016 21:21;-3;0\n14/10/2016 21:25;170;1"
    assert facts(read_latency(write(text))) == ([0, 480], [178.5, 170], 720, 1)


def test_ripe_atlas_results(write, refusal):
    results = [atlas_result(240, 4, 5, 6), atlas_result(0, 1, None, 3), atlas_result(5, 99, probe=8)]
    results[0]["result"].append({"rtt": 50, "dup": 1})
    assert "--probe 7" in refusal(read_latency, json.dumps(results))
    assert "2 probes" in refusal(read_latency, json.dumps(results), probe=9)
    series = read_latency(write(json.dumps(results)), probe=7)
    assert facts(series) == ([0, 160, 240, 320, 400], [1, 3, 4, 5, 6], 480, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LINUX + summary(5, 0), "no reply (5 pings lost)"),
        (LINUX + reply(1, 1) + reply(2, 25)[:-5], "line 3"),
        (LINUX + reply(1, 1) + summary(3, 3), "3 received"),
        (LINUX + reply(1, 1) + reply(92, 1) + summary(2, 2), "2 pings sent"),
        (reply(1, 1, "[100] ") + reply(2, 1), "line 2: the time stamp is missing"),
        (windows_ping([None, None]), "no reply (2 pings lost)"),
        (windows_ping([1, 2]).replace("Received = 2", "Received = 1"), "1 received"),
        ("time,rtt\n0,5\n", 'column "rtt" states none'),
        ("time,rtt_ms\n0,5\n1,fast\n", 'line 3: latency "fast" is not a number'),
        ("time,rtt_ms\n0,-1\n", "no reply"),
        ("12,5\n11,25\n", "decimal="),
        (json.dumps([atlas_result(0, 1, type="traceroute")]), '"traceroute"'),
        (json.dumps([atlas_result(0, 1, msm_id=1), atlas_result(9, 1, msm_id=2)]), "2 measurements"),
        ("0 1.5\n1 2.5\n", "latency_unit="),
        ("time,Mbps\n0,1\n1,2\n", "looks like bandwidth"),
    ],
)
def test_what_is_wrong_is_refused(refusal, text, words):
    assert words in refusal(read_latency, text)
