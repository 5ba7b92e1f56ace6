import numpy as np
import pandas as pd
import pytest
from scipy import stats

import netcachesim as ncs
from netcachesim.workloads import Poisson, Replay, Viewers


def network(**users):
    net = ncs.Network()
    for name, count in users.items():
        net.add_station(name)
        net.add_users(count, [name])
    return net


def requests(net, workload, **options):
    return ncs.Scenario(net, workload, ncs.policies.NoCache(), **options).run(seed=3).requests


def test_each_poisson_user_asks_at_its_rate_for_its_stations_taste():
    workload = Poisson(ncs.Catalog.equal(3, 1), {"a": ncs.Zipf(1), "b": [0, 1, 3]}, rate=2)
    asked = requests(network(a=2, b=1), workload, duration=1500)
    for _, own in asked.groupby("user"):
        assert stats.kstest(np.diff(own.time), "expon", args=(0, 0.5)).pvalue > 0.001
    for station, chances in (("a", [6 / 11, 3 / 11, 2 / 11]), ("b", [1 / 4, 3 / 4])):
        counts = asked[asked.station == station].content.value_counts().sort_index()
        assert stats.chisquare(counts, np.array(chances) * counts.sum()).pvalue > 0.001
    assert 0 not in set(asked[asked.station == "b"].content)


def test_a_viewing_lasts_its_bands_upper_edge():
    catalog = ncs.Catalog([10, 20, 21, 40])
    banded, exact = (Viewers(catalog, ncs.Zipf(0), bitrate=8, bands=bands) for bands in (3, None))
    assert banded.viewing_times[banded.types].tolist() == [20, 20, 30, 40]
    assert exact.viewing_times[exact.types].tolist() == [10, 20, 21, 40]
    assert banded.slot_length == 40


def test_a_trace_starts_at_zero_is_sorted_stably_and_keeps_its_ids():
    trace = pd.DataFrame({"time": [12.5, 10, 12.5, 11], "content": ["010", "10", "x", "010"]})
    asked = requests(network(a=1), Replay(trace))
    assert asked.time.tolist() == [0, 1, 2.5, 2.5]
    assert asked.content.tolist() == ["10", "010", "010", "x"]


def test_spread_spaces_equal_stamps_over_the_tick():
    trace = pd.DataFrame({"time": [0, 0, 120, 300, 300, 300], "content": 1})
    assert requests(network(a=1), Replay(trace, spread=True)).time.tolist() == [0, 30, 120, 300, 320, 340]


def test_a_request_goes_to_its_station():
    trace = pd.DataFrame({"time": range(4), "content": 1, "station": ["b", "a", "b", "c"]})
    assert requests(network(a=2, b=3, c=0), Replay(trace)).station.tolist() == ["b", "a", "b", "c"]


def test_a_traces_users_are_dealt_evenly_and_stay_put():
    trace = pd.DataFrame({"time": range(24), "content": 1, "user": [f"u{n % 12}" for n in range(24)]})
    users = requests(network(a=1, b=2), Replay(trace)).user
    assert users[:12].tolist() == users[12:].tolist()
    assert users.value_counts().tolist() == [8, 8, 8]


def test_a_network_without_users_gets_one_a_station_for_the_run_alone():
    net = network(a=0, b=0)
    asked = requests(net, Replay(pd.DataFrame({"time": range(400), "content": 1})))
    assert abs((asked.station == "a").sum() - 200) < 4 * 10
    assert net.users == []


CATALOG = ncs.Catalog.equal(3, 1)


@pytest.mark.parametrize(
    ("net", "make", "message"),
    [
        (network(a=0), lambda: Poisson(CATALOG, ncs.Zipf(1), 1), "no users"),
        (network(a=1), lambda: Poisson(CATALOG, [1, 2], 1), "2 weights for 3 contents"),
        (network(a=1), lambda: Poisson(CATALOG, 0.8, 1), r"Zipf\(0.8\)"),
        (network(a=1, b=1), lambda: Poisson(CATALOG, {"a": ncs.Zipf(1)}, 1), 'no entry for "b"'),
        (network(a=1), lambda: Viewers(CATALOG, {"x": ncs.Zipf(1)}, 1), '"x" is unknown'),
        (network(a=1), lambda: Viewers(CATALOG, ncs.Zipf(1), 0), "bitrate is 0"),
        (network(a=1), lambda: Replay("trace.csv"), "read_requests"),
        (network(a=1), lambda: Replay(pd.DataFrame({"time": [0], "content": 1, "station": "z"})), '"z"'),
    ],
)
def test_bad_workloads(net, make, message):
    with pytest.raises(ncs.InputError, match=message):
        requests(net, make(), duration=1)
