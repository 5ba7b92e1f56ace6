"""Random networks are written in each format and dialect and read back; damaged files give `InputError`."""

import contextlib
import csv
import io
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings, strategies as st

import netcachesim as ncs
from tests.readers.writers import PACKINGS

SAMPLES = Path(__file__).parents[3] / "topologies"


savers = st.builds(
    lambda end, encoding, pack: lambda text: pack(text.replace("\n", end).encode(encoding)),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from([bytes, *PACKINGS.values()]),
)
words = st.builds(
    "{}{}".format, st.sampled_from(["Köln", "San+Jose,+CA", "R&D", "a<b", "x"]), st.integers(0, 99)
)
latitudes, longitudes = (st.integers(-most * 1000, most * 1000).map(lambda n: n / 1000) for most in (90, 180))


@st.composite
def graphs(draw):
    """A connected graph, with places, and with delays in quarters of a millisecond."""
    names = draw(st.lists(words, min_size=3, max_size=7, unique=True))
    graph = nx.Graph()
    for at, name in enumerate(names):
        graph.add_node(name, Latitude=draw(latitudes), Longitude=draw(longitudes))
        for other in draw(st.sets(st.sampled_from(names[:at]), min_size=1).map(sorted)) if at else ():
            graph.add_edge(name, other, delay_ms=draw(st.integers(0, 400)) / 4)
    return graph


def table(rows, delimiter, comma, title=""):
    text = io.StringIO()
    cells = [[str(c).replace(".", ",") if comma and isinstance(c, float) else c for c in row] for row in rows]
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(cells)
    return title + text.getvalue()


def both_ways(graph):
    return graph.to_directed().edges(data="delay_ms")


WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "directed graphml": lambda graph: "\n".join(nx.generate_graphml(graph.to_directed(), prettyprint=False)),
    "gml": lambda graph: "# made here\n" + "\n".join(nx.generate_gml(graph)),
    "parallel gml": lambda graph: " ".join(nx.generate_gml(nx.MultiGraph(graph))),
    "rocketfuel": lambda graph: "".join(f"{a} {b} {ms:g}\n" for a, b, ms in both_ways(graph)),
    "csv": lambda graph: table([("source", "target", "delay_ms"), *both_ways(graph)], ",", False),
    "semicolons": lambda graph: table(
        [("From", "To", "Latency (ms)"), *graph.edges(data="delay_ms")], ";", True, "Our network\n\n"
    ),
}


def delays(graph, key, scale=1):
    return {frozenset((a, b)): delay * scale for a, b, delay in graph.edges(data=key)}


@pytest.mark.parametrize("form", WRITERS)
@settings(max_examples=15)
@given(graph=graphs(), save=savers)
def test_a_graph_comes_back(write, form, graph, save):
    read = ncs.read_topology(write(save(WRITERS[form](graph)))).graph
    assert delays(read, "delay") == pytest.approx(delays(graph, "delay_ms", 1e-3))
    if "ml" in form:
        places = [(name, node["latitude"], node["longitude"]) for name, node in read.nodes(data=True)]
        assert places == [(name, *node.values()) for name, node in graph.nodes(data=True)]


@settings(max_examples=60)
@given(
    sites=st.lists(st.tuples(words, latitudes, longitudes), min_size=1, max_size=6, unique_by=lambda s: s[0]),
    header=st.sampled_from(
        [("name", "lat", "lon"), ("SITE_ID", "LATITUDE", "LONGITUDE"), ("id", " Lat", "Lng")]
    ),
    order=st.permutations(range(3)),
    dialect=st.sampled_from([(",", False), (";", True), (";", False), ("\t", False), ("\t", True)]),
    title=st.sampled_from(["", "Our masts\n\n", "# exported\n"]),
    save=savers,
)
def test_sites_come_back(write, sites, header, order, dialect, title, save):
    rows = [[row[at] for at in order] for row in (header, *sites)]
    read = ncs.read_sites(write(save(table(rows, *dialect, title))))
    assert list(zip(read.names, read.latitudes, read.longitudes, strict=True)) == sites


@settings(max_examples=15)
@given(
    places=st.lists(st.tuples(longitudes, latitudes), min_size=1, max_size=5), head=st.booleans(), save=savers
)
def test_opencellid_comes_back(write, places, head, save):
    header = "radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal\n"
    rows = [
        ("GSM", 1, 2, 3, n, "", *place, 900, 4, 1, 1282569574, 1300175362, 0)
        for n, place in enumerate(places)
    ]
    read = ncs.read_sites(write(save(header * head + table(rows, ",", False))))
    assert list(zip(read.longitudes, read.latitudes, strict=True)) == places
    assert read.names[0] == "GSM-1-2-3-0"


def sample_graph():
    graph = nx.cycle_graph("abc")
    nx.set_edge_attributes(graph, 2.5, "delay_ms")
    nx.set_node_attributes(graph, {node: {"lat": n + 0.5, "lon": 7.5} for n, node in enumerate(graph)})
    return graph


WHOLE = {
    form: (ncs.read_topology, WRITERS[form](sample_graph()))
    for form in ("graphml", "gml", "rocketfuel", "csv")
}
WHOLE["sites"] = ncs.read_sites, (SAMPLES / "sites.csv").read_text()
WHOLE["bare sites"] = ncs.read_sites, "a,1.5,100.5\nb,2.5,101.5\n"
WHOLE["opencellid"] = ncs.read_sites, "GSM,1,2,3,4,,5.5,6.5,7\nLTE,1,2,3,5,,5.5,6.5,7\n"
junk = st.one_of(
    st.binary(max_size=3), st.sampled_from([*'[]<>"&,;\n #-', "1e999", "nan", "²"]).map(str.encode)
)


@pytest.mark.parametrize("form", WHOLE)
@settings(max_examples=60)
@given(
    edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), junk), max_size=3),
    kept=st.one_of(st.just(1), st.floats(0, 1)),
    on_bad_row=st.sampled_from(["error", "skip"]),
)
def test_damage_gives_a_result_or_one_line(write, form, edits, kept, on_bad_row):
    reader, text = WHOLE[form]
    data = bytearray(text.encode())
    for share, length, new in edits:
        at = int(share * len(data))
        data[at : at + length] = new
    try:
        read = reader(write(bytes(data[: int(kept * len(data))])), on_bad_row=on_bad_row)
    except ncs.InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert next(iter(read.facts().values())) > 0
        with contextlib.suppress(ncs.InputError):
            if isinstance(read, ncs.Topology):
                ncs.builders.from_graph(read, next(iter(read.graph)), default_delay=0)


@pytest.mark.parametrize("form", ["graphml", "gml"])
def test_a_document_that_is_cut_anywhere_is_refused(refusal, form):
    text = WHOLE[form][1]
    for end in range(0, len(text), 7):
        assert refusal(ncs.read_topology, text[:end])
