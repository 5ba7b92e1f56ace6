import pytest

from netcachesim.readers import read_latency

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


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LINUX + summary(5, 0), "no reply (5 pings lost)"),
        (LINUX + reply(1, 1) + reply(2, 25)[:-5], "line 3"),
        (LINUX + reply(1, 1) + summary(3, 3), "3 received"),
        (LINUX + reply(1, 1) + reply(92, 1) + summary(2, 2), "2 pings sent"),
        (reply(1, 1, "[100] ") + reply(2, 1), "line 2: the time stamp is missing"),
        ("0 1.5\n1 2.5\n", "latency_unit="),
        ("time,Mbps\n0,1\n1,2\n", "looks like bandwidth"),
    ],
)
def test_what_is_wrong_is_refused(refusal, text, words):
    assert words in refusal(read_latency, text)
