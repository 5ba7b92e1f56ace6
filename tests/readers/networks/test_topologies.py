"""The rules for topology files, on small ones written here."""

import gzip
import math

import networkx as nx
import pytest

from netcachesim import InputError, Topology, read_topology


def gml(*entries):
    return "\n".join(["graph [", *entries, "]"])


def graphml(entries):
    return f"<graphml><graph>{entries}</graph></graphml>"


def pair(*edges, head=""):
    """Nodes a and b, and an edge between them with each of these attributes."""
    nodes = f'{head} node [ id 0 label "a" ] node [ id 1 label "b" ]'
    return gml(nodes, *(f"edge [ source 0 target 1 {edge} ]" for edge in edges))


def test_labels_that_repeat_or_are_missing_stay_apart(write):
    labels = ['label "None"', 'label "None"', 'label "None (0)"', "", 'label "Z&#252;rich &amp; R&D"']
    topology = read_topology(write(gml(*(f"node [ id {n} {label} ]" for n, label in enumerate(labels)))))
    assert list(topology.graph) == ["None (0) (0)", "None (1)", "None (0)", "3", "Zürich & R&D"]


@pytest.mark.parametrize(
    ("edges", "options", "link"),
    [
        (['delay "5 ms" rate "1 Gb/s"'], {}, {"delay": 0.005, "rate": 1e9}),
        (["Latency_ms 5 capacity_mbps 10"], {}, {"delay": 0.005, "rate": 1e7}),
        (["delay 5 bw 10"], {"latency_unit": "us", "rate_unit": "MB/s"}, {"delay": 5e-6, "rate": 8e7}),
        (["weight 3"], {"columns": "delay=weight", "latency_unit": "ms"}, {"delay": 0.003}),
        (["weight 3 length 7"], {}, {}),
        (["delay 5"], {"columns": {"delay": None}}, {}),
        (["dist 12.5"], {}, {"length_m": 12500}),
        (["LinkSpeedRaw 1e9", "LinkSpeedRaw 2.5e9"], {}, {"rate": 3.5e9}),
        (["LinkSpeedRaw 1e9", ""], {}, {}),
        (["delay_ms 9 rate_bps 7", "delay_ms 2 rate_bps 5"], {}, {"delay": 0.002, "rate": 5}),
    ],
)
def test_a_links_delay_rate_and_length(write, edges, options, link):
    assert read_topology(write(pair(*edges)), **options).graph.edges["a", "b"] == pytest.approx(link)


def test_units_that_the_graph_states(write):
    topology = read_topology(write(pair("delay 2 capacity 3", head='delay_unit "ms" capacity_unit "Gbps"')))
    assert topology.graph.edges["a", "b"] == {"delay": 0.002, "rate": 3e9}


def test_two_directions_keep_their_round_trip(write):
    topology = read_topology(write("a b 2\nb a 6\nb c 1\n"))
    assert topology.graph.edges["a", "b"] == {"delay": 0.004}
    assert 'delay is "column 2", in ms, by convention' in topology.notes


def test_an_edge_lists_numbers_units_and_gaps(write):
    text = "from;to;Latency (milliseconds);rate_mbps;length;note\na;b;0,5;1.000;2 km;#N/A\nb;c;;;;\n"
    graph = read_topology(write(text)).graph
    assert graph.edges["a", "b"] == {"delay": 0.0005, "rate": 1e9, "length_m": 2000}
    assert graph.edges["b", "c"] == {}


def test_names_that_look_like_a_slip_are_pointed_out(write):
    notes = read_topology(write("from,to\nOslo,Bergen\noslo,Tromsø\n")).notes
    assert 'kept apart, though their names are nearly the same: "Oslo", "oslo"' in notes


def test_rocketfuels_weights_are_not_delays(tmp_path):
    (tmp_path / "weights.intra").write_text("a b 2.5\nb a 2.5\n")
    assert read_topology(tmp_path / "weights.intra").graph.edges["a", "b"] == {}


def test_a_quarter_of_the_equator(write):
    text = gml("node [ id 0 lat 0 lon 135 ] node [ id 1 lat 0 lon -135 ] edge [ source 0 target 1 ]")
    assert read_topology(write(text)).graph.edges["0", "1"]["length_m"] == pytest.approx(
        math.pi / 2 * 6371008.8
    )


def test_graphml_defaults_prefixes_and_yed_labels(write):
    text = """<g:graphml xmlns:g="x"><g:key id="d" for="edge" attr.name="delay_ms"><g:default>4</g:default>
    </g:key><g:graph><g:node id="n0"><g:data key="y">
    <y:Shape><y:NodeLabel>core</y:NodeLabel></y:Shape></g:data>
    </g:node><g:edge source="n0" target="n1"/><g:node id="n1"/></g:graph></g:graphml>"""
    assert read_topology(write(text)).graph.edges["core", "n1"] == {"delay": 0.004}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pair("delay 5"), ['"delay" states none', 'latency_unit="ms"']),
        (pair("bandwidth 5"), ['"bandwidth" states none', "rate_unit"]),
        (pair('rate "5 mb/s"'), ["line 3", '"5 mb/s"', "unclear"]),
        (pair("delay_ms 1 latency_ms 2"), ["either could be the delay", "columns="]),
        (pair("delay_ms -1"), ["line 3", "negative", "on_bad_row"]),
        (gml("node [ id 0 ]", "node [ id 0 ]"), ["line 3", "twice"]),
        (gml("node [ id 0 ]", "edge [ source 0 target 7 ]"), ["line 3", '"7", which is not listed']),
        (gml("node [ id 0 lat 95 lon 3 ]"), ["line 2", "off the globe"]),
        (gml("node [ id 0 ]")[:-1], ["never closed"]),
        (gml(), ["no nodes"]),
        (pair("delay 5", head='delay_unit " "'), ['"delay" states none']),
        (pair('delay "1e308 s"'), ["line 3", "too large"]),
        (pair('rate "1e308 b/s"', 'rate "1e308 b/s"'), ["line 3", "too large"]),
        (pair("delay_ms 1 delay_ms 7"), ['"1; 7"', "line 3"]),
        (pair("source 1 target 0"), ['second "source"', "line 3"]),
        (pair("delay_ms inf"), ["not a number"]),
        (gml("node [ label 5 ]"), ['the node has no "id"', "line 2"]),
        (gml("node [ id 0 lat north lon 3 ]"), ['"north", which is not a number']),
        (gml() + gml(), ["2 graphs"]),
        (graphml('<edge source="a"/>'), ['the edge has no "target"']),
        (graphml("<hyperedge/>"), ["more than two nodes"]),
        (graphml('<node id="a"><data key="lat">1</data><data key="lat">2</data></node>'), ['"1; 2"']),
        ("from;to;rate_mbps\na;b;1.000\n", ["line 2", "decimal"]),
        ("from,to,delay (fortnights)\na,b,1\n", ['"fortnights"', "latency_unit"]),
        (gml("node [ id 0", "node [ id 1 ] ]"), ["line 3", "inside"]),
        ("0 1 5\n1 2 7\n", ["latency_unit"]),
        ("a b 1\nb c 2\nc d n/a\n", ["line 3", '"n/a"']),
        (gml("a [ " * 100 + "] " * 100), ["over 100 deep"]),
        ("<graphml>" + "<a>" * 100 + "</a>" * 100 + "</graphml>", ["over 100 deep"]),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>\n<graphml>&a;</graphml>', ["line 1", "entity"]),
        ("<graphml>\n<graph>\n<node id='a'/>", ["line 3", "cut short"]),
        ("<graphml><graph/><graph/></graphml>", ["second graph"]),
        ("a b 1\nb a 1\n" + "c" * 1_000_001 + " a 1\n", ["line 3", "over 1 MB"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_refusal_names_the_cause(refusal, content, words):
    message = refusal(read_topology, content)
    assert [word for word in words if word not in message] == []


def test_nesting_of_100_and_a_long_line_are_allowed_in_a_document(write):
    assert len(read_topology(write(gml("node [ id 0 ]", "a [ " * 99 + "] " * 99))).graph) == 1
    text = f"<graphml><desc>{'x' * 1_100_000}</desc><graph><node id='a'/></graph></graphml>"
    assert len(read_topology(write(text)).graph) == 1


def test_over_256_mb_unpacked_is_refused(refusal):
    packed = gzip.compress(b"graph [\n") + gzip.compress(b"#234567\n" * 1_000_000, 1) * 33
    assert "over 256 MB" in refusal(read_topology, packed)


def test_a_bad_edge_is_skipped_on_request(write):
    topology = read_topology(write("a b 1\nb c ?\nc a 2\n"), on_bad_row="skip")
    assert sorted(map(sorted, topology.graph.edges)) == [["a", "b"], ["a", "c"]]
    assert "skipped 1 bad row, from line 2" in topology.notes[-1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": "delay=2"}, "Give an attribute's name"),
        ({"columns": "delay=wieght"}, 'Did you mean "weight"'),
        ({"rate_unit": "Mb/s"}, 'no rate for the unit "Mb/s"'),
    ],
)
def test_an_option_that_fits_nothing_is_refused(refusal, options, words):
    assert words in refusal(read_topology, pair("weight 3"), **options)


def test_a_long_unit_is_cut_short_in_a_message(refusal):
    assert "x" * 61 not in refusal(read_topology, pair("delay 5", head=f'delay_unit "{"x" * 500}"'))


@pytest.mark.parametrize(("place", "delay"), [(2, 0.001), (3, 0.002), (4, 0.003)])
def test_a_position_chooses_among_columns_of_one_name(write, place, delay):
    path = write("from,to,delay,delay,delay\na,b,1,2,3\n")
    assert read_topology(path, columns={"delay": place}, latency_unit="ms").graph["a"]["b"]["delay"] == delay


def test_a_node_without_an_id_is_skipped_on_request(write):
    assert list(read_topology(write(graphml('<node/><node id="a"/>')), on_bad_row="skip").graph) == ["a"]


@pytest.mark.parametrize(("declared", "written"), [("iso-8859-2", "iso-8859-2"), ("unknown", "cp1252")])
def test_xml_is_read_in_the_code_page_that_it_declares_if_that_exists(write, declared, written):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + graphml('<node id="Šibenik"/>')
    assert list(read_topology(write(text.encode(written))).graph) == ["Šibenik"]


def test_a_networkx_graph_has_the_units_of_a_link():
    graph = nx.Graph([(1, 2, {"delay": 0.5, "rate": 9})])
    nx.set_node_attributes(graph, {1: (0, 0), 2: (3, 4)}, "position")
    topology = Topology.from_networkx(graph)
    assert topology.graph.edges["1", "2"] == {"delay": 0.5, "rate": 9, "length_m": 5}
    assert repr(topology) == "Topology(2 nodes, 1 links)"


@pytest.mark.parametrize(
    ("edge", "words"),
    [((1, "1"), 'nodes are written "1"'), ((1, 2, {"delay": -1}), "negative. Fix the graph")],
)
def test_a_bad_networkx_graph_is_refused(edge, words):
    with pytest.raises(InputError, match=words):
        Topology.from_networkx(nx.Graph([edge]))
