import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.model import column

FRAME = pd.DataFrame(
    {
        "time": [100, 101, 104, 104, 106.5, 110],
        "content": list("abcbda"),
        "size": [1, 2, 3, 2, 4, 1],
        "user": list("uuvwvu"),
    }
)


@pytest.fixture(params=[2, 1000], ids=["on disk", "in memory"], autouse=True)
def chunk(request, monkeypatch):
    monkeypatch.setattr(column, "CHUNK", request.param)
    monkeypatch.setattr(column, "MOST_BYTES_HELD", request.param * 100 - 200)


@pytest.fixture
def trace():
    return ncs.Trace.from_frame(FRAME)


def rows(trace):
    return [tuple(row) for row in trace.to_frame().to_numpy().tolist()]


def run(trace, **options):
    net = ncs.Network()
    net.add_station("a", 10)
    return ncs.Scenario(net, ncs.workloads.Replay(trace), ncs.policies.LRU(), **options).run()


def test_a_cut_has_its_start_but_not_its_end_and_only_its_own_ids(trace):
    cut = trace.between("4 s", 10)
    assert rows(cut) == [(0, "c", 3, "v"), (0, "b", 2, "w"), (2.5, "d", 4, "v")]
    assert (list(cut.contents.ids), cut.contents.codes.tolist(), cut.duration) == (list("cbd"), [0, 1, 2], 6)
    assert (
        rows(trace.between("50%", "100%")) == rows(trace.between(5)) == [(1.5, "d", 4, "v"), (5, "a", 1, "u")]
    )


def test_a_cut_keeps_the_clock_so_that_a_warmup_ends_where_it_should(trace):
    assert run(trace.between(2), warmup=5 - 2).requests.content.tolist() == ["d", "a"]


@pytest.mark.parametrize(("at", "scored"), [(4, "cbda"), ("50%", "da"), (10, "a")])
def test_warming_up_on_the_first_part_scores_the_second(trace, at, scored):
    first, second = trace.split(at)
    assert len(first) + len(second) == len(trace) and first.duration + second.duration == trace.duration
    assert list(first.contents.ids) == list(second.contents.ids) == list("abcd")
    warm, cold = run(trace, warmup=first.duration), run(second)
    assert "".join(warm.requests.content) == "".join(cold.requests.content) == scored
    assert (warm.summary["hits"], cold.summary["hits"]) == (scored.count("a") + scored.count("b"), 0)


def test_speeding_up(trace):
    fast = trace.sped_up(4)
    assert (fast.times.tolist(), fast.duration) == ([0, 0.25, 1, 1, 1.625, 2.5], 2.5)
    assert run(fast).requests.time.tolist() == fast.times.tolist()


def test_a_sample_keeps_all_of_a_content_or_none():
    frame = pd.DataFrame({"time": range(300), "content": [*range(150)] * 2, "size": [*range(1, 151)] * 2})
    trace = ncs.Trace.from_frame(frame)
    sample = trace.sample("40%", seed=1)
    kept = set(sample.contents.ids)
    assert abs(len(kept) - 60) < 3 * np.sqrt(150 * 0.4 * 0.6)
    assert rows(sample) == [tuple(row) for row in frame[frame.content.isin(kept)].to_numpy().tolist()]
    assert set(trace.sample(0.2, seed=1).contents.ids) < kept != set(trace.sample(0.4, seed=2).contents.ids)
    assert set(trace.between(200).sample(0.4, seed=1).contents.ids) == kept - set(range(50))
    assert rows(trace.sample(1)) == rows(trace)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda trace: trace.between(2, 4), "no request from 2 s to before 4 s"),
        (lambda trace: trace.between(5, 2), "no request"),
        (lambda trace: trace.split(11), "lasts 10 s"),
        (lambda trace: trace.split("3 MB"), "wrong unit"),
        (lambda trace: trace.sped_up(0), "more than zero"),
        (lambda trace: trace.sample(10), "from 0 to 1"),
        (lambda trace: trace.sample(0), "keeps none"),
    ],
)
def test_what_is_wrong_is_refused(trace, change, words):
    with pytest.raises(ncs.InputError, match=words):
        change(trace)
