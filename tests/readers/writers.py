"""Each format, written from its published description."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import zipfile

import numpy as np
import pyarrow as pa

RECORD = np.dtype([("time", "<u4"), ("content", "<u8"), ("size", "<u4"), ("next", "<i8")])


def zipped(data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


PACKINGS = {
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": zipped,
    "zstd": lambda data: pa.compress(data, "zstd", asbytes=True),
}


def as_oracle_general(frame):
    records = np.full(len(frame), np.array((0, 0, 0, -1), RECORD))
    for name in ("time", "content", "size"):
        records[name] = frame[name]
    return records.tobytes()


def as_parquet(frame, **options):
    file = io.BytesIO()
    frame.to_parquet(file, index=False, **options)
    return file.getvalue()


def log_line(seconds, url, size=100, status=200, method="GET", client="192.0.2.1", hours=0, end=""):
    zone = datetime.timezone(datetime.timedelta(hours=hours))
    date = datetime.datetime.fromtimestamp(1_700_000_000 + seconds, zone).strftime("%d/%b/%Y:%H:%M:%S %z")
    return f'{client} - - [{date}] "{method} {url} HTTP/1.1" {status} {size}{end}\n'


def sabre(periods, **options):
    records = [{"duration_ms": ms, "bandwidth_kbps": rate, "latency_ms": 20} for ms, rate in periods]
    return json.dumps(records, **options)


def iperf3(periods, stream=False, omit=0, protocol="TCP"):
    start = {"version": "iperf 3.17", "test_start": {"protocol": protocol}}
    intervals = [
        {"streams": [], "sum": {"seconds": ms / 1000, "bits_per_second": rate * 1000, "omitted": at < omit}}
        for at, (ms, rate) in enumerate(periods)
    ]
    if not stream:
        return json.dumps({"start": start, "intervals": intervals, "end": {}}, indent="\t")
    events = [("start", start), *(("interval", interval) for interval in intervals), ("end", {})]
    return "\n".join(json.dumps({"event": event, "data": data}) for event, data in events)


def atlas_result(seconds, *round_trips, probe=7, **others):
    packets = [{"rtt": ms} if ms else {"x": "*"} for ms in round_trips]
    return {"prb_id": probe, "type": "ping", "timestamp": 1_700_000_000 + seconds, "result": packets} | others


def unix_ping(round_trips, first=1, stamped=False):
    lines = [
        f"[{1700000000 + at}.5] " * stamped
        + f"64 bytes from 192.0.2.1: icmp_seq={at + first} ttl=9 time={ms} ms"
        for at, ms in enumerate(round_trips)
        if ms
    ]
    start = "PING h (192.0.2.1) 56(84) bytes of data." if first else "PING h (192.0.2.1): 56 data bytes"
    return "\n".join([start, *lines, f"{len(round_trips)} packets transmitted, {len(lines)} received"])


WINDOWS = {
    "English": (
        "Pinging h [192.0.2.1] with 32 bytes of data:",
        "Reply from 192.0.2.1: bytes=32 time={}ms TTL=57",
        "Request timed out.",
        "Ping statistics for 192.0.2.1:\n    Packets: Sent = {}, Received = {}, Lost = {} (0% loss),",
    ),
    "IPv6": (
        "Pinging 2001:db8::1 with 32 bytes of data:",
        "Reply from 2001:db8::1: time={}ms",
        "General failure.",
        "Ping statistics for 2001:db8::1:\n    Packets: Sent = {}, Received = {}, Lost = {} (0% loss),",
    ),
    "German": (
        "Ping wird ausgeführt für 192.0.2.1 mit 32 Bytes Daten:",
        "Antwort von 192.0.2.1: Bytes=32 Zeit={}ms TTL=57",
        "Zeitüberschreitung der Anforderung.",
        "Ping-Statistik für 192.0.2.1:\n    Pakete: Gesendet = {}, Empfangen = {}, Verloren = {}\n(0%),",
    ),
}


def windows_ping(round_trips, dialect="English", stamped=False):
    start, reply, loss, summary = WINDOWS[dialect]
    lines = [
        f"3/31/2024 10:00:{at:02} AM - " * stamped + (reply.format(ms) if ms else loss)
        for at, ms in enumerate(round_trips)
    ]
    lost = round_trips.count(None)
    end = [
        summary.format(len(lines), len(lines) - lost, lost),
        "    Minimum = 1ms, Maximum = 9ms, Average = 5ms",
    ]
    return "\r\n".join(["", start, *lines, "", *end, ""])
