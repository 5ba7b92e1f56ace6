"""A trace that is read in chunks and kept on disk is the trace that is read whole."""

import copy
import gzip
import pickle
import tempfile
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.model import column
from netcachesim.readers import ids, source
from netcachesim.readers.formats import oracle_general, parquet
from tests.readers.writers import as_oracle_general, as_parquet

WRITERS = {
    "oracleGeneral": as_oracle_general,
    "compressed": lambda frame: gzip.compress(as_oracle_general(frame), 1),
    "parquet": as_parquet,
    "parquet with text": lambda frame: as_parquet(frame.astype({"content": str})),
}


@pytest.fixture(params=["dict", "compiled"])
def numbering(request, monkeypatch):
    monkeypatch.setattr(ids, "ROWS_WORTH_COMPILING", 0 if request.param == "compiled" else np.inf)


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(column, "CHUNK", 37)
    monkeypatch.setattr(column, "MOST_BYTES_HELD", 200)
    monkeypatch.setattr(oracle_general, "RECORDS_AT_ONCE", 50)
    monkeypatch.setattr(parquet, "ROWS_AT_ONCE", 50)


def requests(count=400, contents=60):
    rng = np.random.default_rng(0)
    names = rng.integers(2**64, size=contents, dtype=np.uint64)
    names[:2] = 0, 2**64 - 1
    asked = names[rng.integers(contents, size=count)]
    times = 1000 + np.sort(rng.integers(count // 8, size=count)) * 2
    return pd.DataFrame({"time": times, "content": asked, "size": asked % 90 + 10})


def by_the_rules(frame):
    """Sorted, with each content's first size above 0, and without contents that have none."""
    frame = frame.sort_values("time", kind="stable")
    frame["size"] = frame["size"].where(frame["size"] > 0).groupby(frame["content"]).transform("first")
    return ncs.Trace.from_frame(frame.dropna().astype({"content": str}))


def assert_same(trace, expected):
    assert trace.to_frame().to_numpy().tolist() == expected.to_frame().to_numpy().tolist()
    assert trace.contents.codes.tolist() == expected.contents.codes.tolist()


def run(trace, spread):
    net = ncs.Network()
    for name in "ab":
        net.add_station(name, "20%", backhaul=ncs.Link(rate=8000))
    return ncs.Scenario(net, ncs.workloads.Replay(trace, spread), ncs.policies.LRU()).run(3, "simpy").requests


@pytest.mark.parametrize("quirk", ["none", "sizes change", "sizes of 0", "out of order"])
@pytest.mark.parametrize("form", WRITERS)
def test_chunks_give_the_whole(write, small_chunks, numbering, form, quirk):
    frame = requests()
    if quirk == "sizes change":
        frame.loc[300::7, "size"] += 1
    elif quirk == "sizes of 0":
        frame.loc[(frame.index % 9 == 0) | (frame["content"] == frame["content"][0]), "size"] = 0
    elif quirk == "out of order":
        frame.loc[37:, "time"] -= 10  # The only step back lies between two chunks.
    assert_same(ncs.read_requests(write(WRITERS[form](frame))), by_the_rules(frame))


def test_ids_keep_their_numbers_as_the_table_grows(write, numbering):
    frame = requests(150_000, 100_000)
    trace = ncs.read_requests(write(as_oracle_general(frame)))
    codes, names = pd.factorize(frame["content"])
    assert np.array_equal(trace.contents.codes, codes)
    assert trace.contents.ids.tolist() == list(map(str, names))
    assert np.array_equal(trace.sizes, names % 90 + 10)


def test_negative_ids_stay_negative(write, numbering):
    frame = pd.DataFrame({"time": range(3), "content": np.array([-1, 5, -1], np.int16)})
    assert ncs.read_requests(write(as_parquet(frame))).to_frame()["content"].tolist() == ["-1", "5", "-1"]


@pytest.mark.parametrize("spread", [False, True])
def test_a_run_is_that_of_the_whole(write, request, spread):
    expected = run(by_the_rules(requests()), spread)
    request.getfixturevalue("small_chunks")
    assert run(ncs.read_requests(write(as_oracle_general(requests()))), spread).equals(expected)


def test_a_pickle_needs_no_file(write, small_chunks):
    path = write(as_oracle_general(requests()))
    trace = ncs.read_requests(path)
    pickled, part = pickle.dumps(trace), pickle.dumps(trace.split("10%")[0])
    assert trace.times[0] == trace.contents.codes[0] == 0
    assert len(pickle.dumps(trace)) == len(pickled) > len(part)
    assert_same(copy.deepcopy(trace), trace)
    del trace
    path.unlink()
    assert_same(pickle.loads(pickled), by_the_rules(requests()))


@pytest.mark.parametrize("form", ["compressed", "parquet"])
def test_memory_does_not_grow_with_the_requests(write, monkeypatch, form):
    monkeypatch.setattr(column, "MOST_BYTES_HELD", 1000)
    monkeypatch.setattr(column, "CHUNK", 4096)
    monkeypatch.setattr(parquet, "ROWS_AT_ONCE", 4096)
    monkeypatch.setattr(source, "_START", 4096)
    monkeypatch.setattr(parquet, "_BUFFER", 4096)
    peaks = []
    for count in (100_000, 300_000):
        path = write(WRITERS[form](requests(count)))
        tracemalloc.start()
        trace = ncs.read_requests(path).between("1%").sped_up(2).sample(0.99)
        assert ncs.workloads.Replay(trace, spread=True).requests_in(np.inf, 0, 1) > 0.9 * count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 200_000  # Less than a byte for each further request.


def test_a_temporary_folder_that_fails_is_named(refusal, small_chunks, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    assert "TMPDIR" in refusal(ncs.read_requests, as_oracle_general(requests()))
