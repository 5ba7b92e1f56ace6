"""Worked examples with one content size, 1.25 MB, in the units that users write."""

import pytest

import netcachesim as ncs
from netcachesim.policies import LRU
from tests.support import latencies, one_cell, replay, served

SIZE = 1_250_000


@pytest.mark.parametrize(("forwarding", "miss"), [("pipelined", 1.064), ("store-and-forward", 1.164)])
def test_a_miss_and_a_hit(run, forwarding, miss):
    backhaul, radio, core = (
        ncs.Link("10 Mb/s", "10 ms"),
        ncs.Link("100 Mb/s", "2 ms"),
        ncs.Link(delay="20 ms"),
    )
    network = one_cell("1.25 MB", backhaul, radio, core=core, forwarding=forwarding)
    result = run(network, replay((0, "x"), (10, "x"), size=SIZE), LRU())
    assert served(result) == [("miss", "origin", miss), ("hit", "a", 0.104)]


@pytest.mark.parametrize(("queue", "expected"), [("fifo", [1, 1.5]), ("shared", [1.5, 1.5])])
def test_two_contents_on_one_backhaul(run, queue, expected):
    network = one_cell("10 MB", ncs.Link("10 Mb/s", queue=queue))
    assert latencies(run(network, replay((0, "x"), (0.5, "y"), size=SIZE), LRU())) == expected


@pytest.mark.parametrize("queue", ["fifo", "shared"])
def test_the_same_content_twice(run, queue):
    network = one_cell("10 MB", ncs.Link("10 Mb/s", queue=queue))
    result = run(network, replay((0, "x"), (0.5, "x"), size=SIZE), LRU())
    assert served(result) == [("miss", "origin", 1), ("delayed_hit", "a", 0.5)]
    assert result.summary.backhaul_bytes == SIZE
