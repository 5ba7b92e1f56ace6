"""Requests on a converted graph pay the right delays, and meet the caches on their way."""

import random

import networkx as nx
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.model.builders import from_graph


def diamond():
    """From "home", the origin "far" is 2 + 3 + 4 ms away by "near" and "mid", and 20 ms directly."""
    graph = nx.Graph()
    for a, b, ms in [("home", "near", 2), ("near", "mid", 3), ("mid", "far", 4), ("home", "far", 20)]:
        graph.add_edge(a, b, delay=f"{ms} ms")
    graph.add_edge("side", "mid", delay="1 ms", rate="8 Mb/s")
    return graph


def ask(network, stations, policy=None, gap=10):
    """One content of 1 MB, asked for at each station in turn."""
    times = [gap * n for n in range(len(stations))]
    trace = pd.DataFrame({"time": times, "content": "x", "size": 1e6, "station": stations})
    return ncs.Scenario(network, ncs.workloads.Replay(trace), policy or ncs.policies.LRU()).run(
        engine="simpy"
    )


def test_by_hand():
    net = from_graph(diamond(), "far", caches={"mid": "1 MB"}, core=ncs.Link(delay="50 ms"))
    requests = ask(net, ["home", "home", "side", "mid", "far"]).requests
    assert requests.source.tolist() == ["origin", "mid", "mid", "mid", "origin"]
    assert requests.outcome.tolist() == ["miss", "miss", "miss", "hit", "miss"]
    assert requests.latency.tolist() == pytest.approx([0.118, 0.010, 1.002, 0, 0.100])


def test_fewest_hops_pass_the_cache_by():
    net = from_graph(diamond(), "far", caches={"mid": "1 MB"}, shortest="hops")
    assert ask(net, ["home", "home"]).requests.latency.tolist() == pytest.approx([0.04, 0.04])


def test_a_router_without_a_cache_joins_transfers_except_under_no_cache():
    """The second request reaches "mid" at 6 ms; the first one's content is there at 13 ms."""
    net = from_graph(diamond(), "far", use_rates=False)
    assert ask(net, ["home", "side"], gap=0.005).requests.latency[1] == pytest.approx(0.009)
    assert ask(net, ["home", "side"], ncs.policies.NoCache(), 0.005).requests.latency[1] == pytest.approx(
        0.010
    )


@pytest.mark.parametrize("seed", range(5))
def test_latencies_follow_networkx_shortest_paths(seed):
    rng = random.Random(seed)
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(25, 4, 0.3, seed=seed), str)
    for *_, edge in graph.edges(data=True):
        edge["delay"] = rng.uniform(0.001, 0.03)
    caches, askers = rng.sample(list(graph), 8), rng.choices(list(graph), k=40)
    holders, expected = set(), []
    for asker in askers:
        path = nx.bellman_ford_path(graph, asker, "0", "delay")
        turn = next((at for at, node in enumerate(path) if node in holders), None)
        went = path if turn is None else path[: turn + 1]
        expected.append(("origin" if turn is None else went[-1], 2 * nx.path_weight(graph, went, "delay")))
        holders |= set(went) & set(caches)
    requests = ask(from_graph(graph, 0, caches=dict.fromkeys(caches, "1 MB")), askers).requests
    assert requests.source.tolist() == [source for source, _ in expected]
    assert requests.latency.tolist() == pytest.approx([latency for _, latency in expected])


def test_the_bare_network_scores_one_though_nodes_relay():
    result = ask(from_graph(diamond(), "far"), ["home", "near", "mid", "far"], ncs.policies.NoCache())
    assert result.summary.backhaul_ratio == 1


def test_delays_come_from_the_graph_then_from_distance_then_from_the_default():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {n: {"Latitude": 9 * n, "Longitude": 20} for n in range(3)})
    graph.edges[0, 1]["delay"] = 0.25
    net = from_graph(graph, 0, default_delay="7 ms", default_rate="1 Mb/s")
    # Nine degrees of a meridian are 1,000.76 km.
    delays = [station.backhaul.delay for station in net.stations.values()]
    assert delays == pytest.approx([0, 0.25, 1000.76 / 200_000, 0.007], rel=1e-5)
    assert [station.backhaul.rate for station in net.stations.values()] == [None, 1e6, 1e6, 1e6]
    assert net.centre == pytest.approx((9, 20))
    assert net.stations["2"].position == pytest.approx((0, 1_000_756), abs=1)


def test_equal_delays_tie_and_fewer_hops_win():
    graph = nx.Graph([(0, 1, {"delay": 0.1}), (1, 2, {"delay": 0.7}), (0, 2, {"delay": 0.8})])
    assert 0.1 + 0.7 < 0.8
    assert from_graph(graph, 0).stations["2"].parent == "0"


def test_one_value_is_for_every_node_but_the_origins_and_the_graph_is_unchanged():
    graph = nx.path_graph(["origin", "macro", "edge"])
    net = from_graph(graph, "origin", caches="5%", users=2, default_delay=0)
    assert {s.name: s.cache for s in net.stations.values()} == {
        "origin (node)": 0,
        "macro (node)": "5%",
        "edge": "5%",
    }
    assert net.users == [("macro (node)",)] * 2 + [("edge",)] * 2
    assert nx.utils.graphs_equal(graph, nx.path_graph(["origin", "macro", "edge"]))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"origin": "fra"}, 'Did you mean "far"'),
        ({}, 'no path leads to the origin at "far" from "island", "reef"'),
        ({"unreachable": "drop", "users": {"reef": 1}}, '"reef" cannot reach'),
        ({"unreachable": "drop", "caches": ["mid"]}, "dict.fromkeys"),
        ({"unreachable": "drop", "caches": {"mud": 1}}, 'caches: the graph has no node "mud"'),
        ({"origin": "reef", "unreachable": "drop"}, 'no coordinates for "island", "reef".*default_delay'),
    ],
)
def test_a_refusal_names_the_cause(options, words):
    graph = diamond()
    graph.add_edge("island", "reef")
    with pytest.raises(ncs.InputError, match=words):
        from_graph(graph, **{"origin": "far", **options})
