"""Real topologies and site lists give the figures that were counted when they were collected."""

import sys

import networkx as nx
import pytest

import netcachesim as ncs
from netcachesim.readers.options import Options
from netcachesim.readers.reading import facts_of

# Nodes, edges as listed, distinct pairs with self-loops, self-loops, components, nodes without coordinates.
ZOO = {
    "Abilene": (11, 14, 14, 0, 1, 0),
    "Geant2012": (40, 61, 61, 0, 1, 3),
    "Rediris": (19, 32, 31, 0, 1, 0),
    "Cogentco": (197, 245, 243, 0, 1, 11),
    "Interoute": (110, 158, 148, 2, 1, 14),
    "Uninett2010": (74, 101, 101, 0, 1, 0),
}
TOPOLOGIES = {f"{name}.{suffix}": facts for name, facts in ZOO.items() for suffix in ("gml", "graphml")} | {
    "Ntt.graphml": (47, 216, 63, 0, 16, 0),
    "Ai3.graphml": (10, 9, 9, 0, 1, 10),
    "rocketfuel-1755.latencies.intra": (87, 322, 161, 0, 1, 87),
    "rocketfuel-3967.latencies.intra": (79, 294, 147, 0, 1, 79),
    "sndlib_germany50.gml": (50, 88, 88, 0, 1, 0),
}
SITES = {
    "site-optus-melbCBD.csv": (125, 125, -37.82091, -37.809041, 144.952075, 144.97476),
    "users-melbcbd-generated.csv": (
        *(816, 816, -37.82086812931496, -37.80783692839932, 144.95174470517404, 144.9744434939978),
    ),
    "opencellid_cell_towers.csv.gz": (999, 715, -34.538529, 54.088658, -99.289338, 152.901791),
}


@pytest.mark.parametrize("name", TOPOLOGIES)
def test_a_topology_gives_its_counts(data, name):
    nodes, edges, pairs, loops, components, unplaced = TOPOLOGIES[name]
    assert ncs.read_topology(data / "topologies" / name).facts() == {
        "nodes": nodes,
        "links": pairs - loops,
        "edges": edges,
        "self_loops": loops,
        "components": components,
        "unplaced": unplaced,
    }


@pytest.mark.parametrize("name", SITES)
def test_a_site_list_gives_its_counts_and_bounds(data, name):
    assert tuple(ncs.read_sites(data / "sites" / name).facts().values()) == SITES[name]


@pytest.mark.parametrize("name", ["Rediris", "Interoute"])
def test_both_of_the_zoos_formats_give_one_graph(data, name):
    gml, graphml = (
        ncs.read_topology(data / "topologies" / f"{name}.{end}").graph for end in ("gml", "graphml")
    )
    assert nx.utils.graphs_equal(gml, graphml)


@pytest.mark.parametrize(("name", "least", "most", "total"), [("1755", 1, 31, 938), ("3967", 1, 44, 1526)])
def test_rocketfuel_delays_are_milliseconds(data, name, least, most, total):
    graph = ncs.read_topology(data / "topologies" / f"rocketfuel-{name}.latencies.intra").graph
    delays = [delay * 1000 for *_, delay in graph.edges(data="delay")]
    assert (min(delays), max(delays), 2 * sum(delays)) == pytest.approx((least, most, total))


def test_distances_agree_with_those_that_topohub_worked_out(data):
    path = data / "topologies" / "sndlib_germany50.gml"
    theirs, ours = ncs.read_topology(path).graph, ncs.read_topology(path, columns="length=").graph
    for a, b, length in ours.edges(data="length_m"):
        assert length == pytest.approx(theirs.edges[a, b]["length_m"], rel=1e-3)
        assert length != theirs.edges[a, b]["length_m"]


def test_parts_and_gaps_are_named(data):
    ntt, ai3 = (ncs.read_topology(data / "topologies" / f"{name}.graphml") for name in ("Ntt", "Ai3"))
    with pytest.raises(ncs.InputError, match="no path leads") as caught:
        ncs.builders.from_graph(ntt, "Tokyo")
    assert all(f'"{node}"' in str(caught.value) for node in nx.isolates(ntt.graph))
    assert len(ncs.builders.from_graph(ntt, "Tokyo", unreachable="drop").stations) == 47 - 15
    with pytest.raises(ncs.InputError, match=r"9 of the graph's 9 links.*default_delay"):
        ncs.builders.from_graph(ai3, next(iter(ai3.graph)))


def test_topohub_by_name():
    pytest.importorskip("topohub")
    abilene = ncs.read_topology("topohub:topozoo/Abilene")
    assert (abilene.facts()["nodes"], abilene.facts()["links"]) == (11, 14)
    assert abilene.graph.nodes["New York"]["latitude"] == 40.71
    assert abilene.graph.edges["New York", "Chicago"]["length_m"] == pytest.approx(1146e3, rel=1e-3)
    assert "position" in ncs.read_topology("topohub:gabriel/25/0").graph.nodes["R0"]
    with pytest.raises(ncs.InputError, match="sndlib/abilene, topozoo/Abilene"):
        ncs.read_topology("topohub:abilene")
    with pytest.raises(ncs.InputError, match='Did you mean "sndlib/polska"'):
        ncs.read_topology("topohub:sndlib/polsca")


def test_lengths_that_topohub_made_from_pixels_give_no_delays():
    pytest.importorskip("topohub")
    with pytest.raises(ncs.InputError, match="default_delay"):
        ncs.builders.from_graph(ncs.read_topology("topohub:atlanta"), "N1")


def test_a_missing_extra_gives_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "topohub", None)
    with pytest.raises(ncs.InputError, match="pip install topohub"):
        ncs.read_topology("topohub:topozoo/Abilene")


def test_inspect_tells_each_files_kind_by_itself(data):
    for folder, kind, names in (("topologies", "topology", TOPOLOGIES), ("sites", "sites", SITES)):
        assert sorted(path.name for path in (data / folder).iterdir()) == sorted(names)
        assert {facts_of(data / folder / name, None, Options())["kind"] for name in names} == {kind}
