import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs

TEXT = "0 10 30\n20 0 0\n50.0 -1 0\n"
SECONDS = [[np.nan, 0.01, 0.03], [0.02, np.nan, np.nan], [0.05, np.nan, np.nan]]
FRAME = pd.DataFrame([[0, 10, 30], [20, 0, None], [50, None, 0]], index=list("xyz"), columns=list("xyz"))


def network(*names):
    net = ncs.Network()
    for name in names:
        net.add_station(name, 10)
    return net


def delays(net):
    return {a + b: link.delay for (a, b), link in net.connections.items()}


@pytest.fixture
def matrix(write):
    return ncs.read_latency(write(TEXT), latency_unit="ms")


def test_samples_are_the_pairs_that_have_a_round_trip(matrix):
    assert (matrix.values.tolist(), matrix.lost) == ([0.01, 0.03, 0.02, 0.05], 2)
    assert ncs.Link(delay=matrix).mean_delay == pytest.approx(0.11 / 8)
    np.testing.assert_allclose(matrix.scaled("55 ms").round_trips, np.multiply(SECONDS, 2))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Round trips of today\n\n" + TEXT.replace(" ", ";").replace(".", ","), None),
        (",10,30\n20,,timeout\n50,-,\n", None),
        (FRAME.to_csv(), "xyz"),
        (FRAME.to_csv(index=False), "xyz"),
        (FRAME.to_csv(header=False), "xyz"),
        (FRAME.to_csv(sep="\t", index_label="from/to"), "xyz"),
        (FRAME.to_string(), "xyz"),
        (pd.DataFrame(FRAME.to_numpy()).to_csv(), "012"),
    ],
)
def test_layouts(write, text, names):
    matrix = ncs.read_latency(write(text), latency_unit="ms")
    np.testing.assert_array_equal(matrix.round_trips, SECONDS)
    assert matrix.names == (names and tuple(names))


def test_a_matrix_as_numpy_saves_it(tmp_path):
    np.savetxt(tmp_path / "saved", [[0, 1, 2], [3, 0, 4], [5, 6, 0]])
    assert ncs.read_latency(tmp_path / "saved", latency_unit="s").values.tolist() == [1, 2, 3, 4, 5, 6]


def test_unit_is_in_the_corner_or_asked_for(write, refusal):
    assert ncs.read_latency(write(FRAME.to_csv(index_label="RTT (ms)"))).values[0] == 0.01
    assert "latency_unit=" in refusal(ncs.read_latency, TEXT)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0 1 2\n3 0\n4 5 0\n", "line 2: the row has 2 fields"),
        ("0 1 2\n3 0 1o\n4 5 0\n", 'line 2: latency "1o"'),
        ("0 1 1 1 1\n1 0 1 1 1\n1 1 0 1 1\n1 1 1 0 1\n", "4 rows of 5"),
        (FRAME.set_axis(list("xzy")).to_csv(), "one order"),
    ],
)
def test_what_is_wrong_is_refused(refusal, text, words):
    assert words in refusal(ncs.read_latency, text, latency_unit="ms")


def test_stations_are_joined_by_half_the_mean_round_trip(matrix):
    net = network(*"abc")
    assert matrix.connect(net) == [("b", "c")]
    assert delays(net) == pytest.approx({"ab": 0.0075, "ac": 0.02})


def test_hosts_by_name_or_number(write):
    matrix, net, other = (
        ncs.read_latency(write(FRAME.to_csv()), latency_unit="ms"),
        network(*"zx"),
        network(*"abc"),
    )
    matrix.connect(net)
    matrix.connect(other, {"c": "y", "a": 0}, ncs.Link(rate=5, delay="1 ms"))
    assert delays(net) | delays(other) == pytest.approx({"zx": 0.02, "ca": 0.0085})
    assert other.connections["c", "a"].rate == 5


def test_a_neighbour_hit_takes_the_measured_round_trip(matrix):
    net = ncs.Network(core=ncs.Link(delay=1))
    for name in "ab":
        net.add_station(name, 1, backhaul=ncs.Link(delay=1))
    matrix.connect(net)
    trace = pd.DataFrame({"time": [0, 10], "content": "x", "station": ["a", "b"]})
    result = ncs.Scenario(net, ncs.workloads.Replay(trace), ncs.policies.LRU()).run()
    assert result.requests.latency.tolist() == pytest.approx([4, 0.015])


def test_an_error_leaves_the_network_as_it_was(matrix):
    net = network(*"abc")
    net.connect("a", "c")
    for hosts, words in [
        (None, "already connected"),
        ({"a": 3}, "not among"),
        ({"a": 0, "b": 0}, "one host"),
    ]:
        with pytest.raises(ncs.InputError, match=words):
            matrix.connect(net, hosts)
    assert delays(net) == {"ac": 0}
