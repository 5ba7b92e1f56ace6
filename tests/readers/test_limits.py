import gzip
import os
import threading

import pytest

from netcachesim.readers import read_bandwidth, read_requests, read_sites, source
from netcachesim.readers.unpack import Packed
from tests.readers.writers import sabre


def nested(depth):
    return (
        '[{"duration_ms": 1, "bandwidth_kbps": 2, "[": "[[", "x": '
        + "[" * (depth - 2)
        + "]" * (depth - 2)
        + "}]"
    )


def test_json_may_be_100_deep(write, refusal):
    assert read_bandwidth(write(nested(100))).mean == 2000
    for content in (nested(101), "[" * 100_000):
        assert "nested over 100 deep" in refusal(read_bandwidth, content)


def test_json_has_no_limit_on_its_lines(write):
    assert read_bandwidth(write(sabre([(1, 2)]).replace(" ", " " * 1_000_000))).mean == 2000


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("reader", "text"),
    [(read_bandwidth, sabre([(1, 2)] * 50, indent=1)), (read_sites, "lat,lon\n" + "1.5,2.5\n" * 200)],
    ids=["json", "sites"],
)
def test_a_large_document_is_refused_before_it_is_loaded(refusal, monkeypatch, pack, reader, text):
    monkeypatch.setattr(source, "_START", 200)
    monkeypatch.setattr(source, "LARGEST_DOCUMENT", len(text) - 1)
    monkeypatch.delattr(Packed, "whole")
    assert "over 256 MB once unpacked" in refusal(reader, pack(text.encode()))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("start", range(60, 68))
def test_the_start_may_end_inside_a_character(write, monkeypatch, encoding, start):
    monkeypatch.setattr(source, "_START", start)
    name = "é" if encoding == "cp1252" else "😀"
    trace = read_requests(write(("time,id\n" + f"1,{name}\n" * 30).encode(encoding)))
    assert (len(trace), list(trace.contents.ids)) == (30, [name])


def test_a_long_line_beyond_the_start_is_refused(refusal, monkeypatch):
    monkeypatch.setattr(source, "_START", 40)
    assert "line 21: the line is over 1 MB" in refusal(read_requests, "1,a\n" * 20 + "2," + "b" * 1_000_000)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[gzip.compress(b"1,a\n3,b\n")], daemon=True).start()
    assert read_requests(pipe).times.tolist() == [0, 2]
