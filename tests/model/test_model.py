import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs


def two_stations():
    net = ncs.Network()
    net.add_station("north", cache="5%")
    net.add_station("south", parent="north")
    return net


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda net: net.add_users(1, ["nort"]), '"nort" is unknown. Did you mean "north"'),
        (lambda net: net.add_users(1.5, ["north"]), "count is 1.5"),
        (lambda net: net.add_users(1, ["north", "north"]), "twice"),
        (lambda net: net.add_station("north"), "already has"),
        (lambda net: net.add_station("macro"), "already has"),
        (lambda net: net.add_station("west", parent="hub"), 'parent "hub" is unknown'),
        (lambda net: net.add_station("west", cache="16 Mb/s"), 'station "west": cache "16 Mb/s"'),
        (lambda net: net.add_station("west", backhaul="100 Mb/s"), "not a Link"),
        (lambda net: net.add_station("west", position=3), "two numbers"),
        (lambda net: net.connect("north", "north"), "itself"),
        (lambda net: [net.connect("north", "south"), net.connect("south", "north")], "already connected"),
        (lambda net: ncs.Network(forwarding="pipeline"), 'Did you mean "pipelined"'),
        (lambda net: ncs.Link(queue="lifo"), 'queue "lifo"'),
        (lambda net: ncs.Link(cost=-1), "cost is -1"),
        (lambda net: ncs.Catalog([1, 0]), r"sizes\[1\] is 0"),
        (lambda net: ncs.Catalog(1000), "Catalog.equal"),
        (lambda net: ncs.Catalog.uniform(5, "2 MB", "1 MB"), "larger high"),
        (lambda net: ncs.Zipf(-1), "exponent is -1"),
        (lambda net: ncs.Series([0, 2, 1], [1, 1, 1]), "rising times"),
        (lambda net: ncs.Series([0, 2], [1, 1], period=2), "longer one"),
        (lambda net: ncs.Trace.from_frame(pd.DataFrame({"Time": [0], "content": [1]})), 'mean "Time"'),
        (lambda net: ncs.Trace.from_frame(pd.DataFrame({"time": [0], "content": [None]})), "row 0"),
    ],
)
def test_bad_descriptions_are_refused(mistake, message):
    with pytest.raises(ncs.InputError, match=message):
        mistake(two_stations())


def test_the_graph_has_the_origin_the_macro_and_the_tiers():
    edges = {frozenset(edge) for edge in two_stations().graph.edges}
    assert edges == {frozenset(e) for e in [("origin", "macro"), ("macro", "north"), ("north", "south")]}


def test_a_share_is_rounded_to_the_nearest_byte():
    assert [two_stations().stations["north"].capacity(total) for total in (1009, 1011)] == [50, 51]


def test_zipf_by_hand():
    assert ncs.Zipf(1).probabilities(3) == pytest.approx([6 / 11, 3 / 11, 2 / 11])


def test_uniform_sizes_follow_their_seed():
    first, again, other = (ncs.Catalog.uniform(500, 10, 12, seed).sizes for seed in (1, 1, 2))
    assert set(first) == {10, 11, 12}
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_series_mean_is_weighted_by_time():
    assert ncs.Series([5, 6], [10, 2], period=4).mean == (10 * 1 + 2 * 3) / 4
