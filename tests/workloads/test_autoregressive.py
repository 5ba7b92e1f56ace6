import itertools

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.model.layout import Layout
from netcachesim.workloads import Autoregressive

HOUR = 3600


def cells(*users):
    network = ncs.Network()
    for number, count in enumerate(users):
        network.add_station(f"s{number}")
        network.add_users(count, f"s{number}")
    return network


def started(workload, seed=0):
    return workload.start(Layout(cells(1), 1), seed)


def test_each_cell_asks_at_the_stages_rate_however_many_users_it_has():
    workload = Autoregressive(ncs.Catalog.equal(2, 1), [3, 1], noise=0, daily=[500, 0, 1000])
    requests = ncs.Scenario(cells(1, 7), workload, ncs.policies.NoCache(), "3 h").run().requests
    counts = requests.groupby([requests.time // HOUR, "station", "content"]).size()
    expected = np.array([mu * z for mu in (500, 1000) for _ in range(2) for z in (1.5, 0.5)])
    assert counts.index.get_level_values(0).unique().tolist() == [0, 2]
    assert (abs(counts.to_numpy() - expected) < 4 * np.sqrt(expected)).all()


def test_levels_follow_the_recursion_with_noise_of_the_given_spread():
    workload = Autoregressive(ncs.Catalog.equal(4000, 1), ncs.Zipf(0), noise=0.05)
    z = np.array([lags[0] for lags in itertools.islice(workload.history(0), 8)])
    noise = z[3:] - (0.6 * z[2:-1] + 0.3 * z[1:-2] + 0.1 * z[:-3])
    assert (z[0] == pytest.approx(1)) and abs(noise.mean()) < 0.002
    assert noise.std() == pytest.approx(0.05, rel=0.02)


def test_contents_are_born_on_time_and_no_forecast_knows_of_them_before():
    workload = Autoregressive(ncs.Catalog.equal(1505, 1), initial=5, births=1000, noise=0, daily=1)
    demand = started(workload)
    now, foreseen, later = (demand.expected_requests(HOUR, *when)[0] for when in ((1, 0), (1, 1), (2, 0)))
    assert [np.count_nonzero(rates) for rates in (now, foreseen, later)] == [1005, 1005, 1505]
    assert now[5:1005].mean() == pytest.approx(0.8, abs=0.05) and now[5:].max() < 1.6
    assert later[:1005] == pytest.approx(now[:1005])  # A birth's level stands for its past too.


def test_the_forecast_is_the_mean_of_what_comes_floor_included():
    weights = np.repeat([0, 2], 10_000)
    demand = started(Autoregressive(ncs.Catalog.equal(20_000, 1), weights, noise=0.5, daily=[1, 3]))
    foreseen, came = (demand.expected_requests(HOUR, *when).reshape(2, -1) for when in ((0, 1), (1, 0)))
    assert foreseen[:, 0] == pytest.approx([3 * 0.5 / np.sqrt(2 * np.pi), 3 * 2], rel=1e-4)
    assert came.mean(axis=1) == pytest.approx(foreseen[:, 0], abs=0.05)


def test_slots_of_another_length_and_late_slots_get_the_stages_they_cover():
    demand = started(Autoregressive(ncs.Catalog.equal(1, 1), noise=0, daily=[1, 10, 100]))
    assert demand.expected_requests(1.5 * HOUR, 1, 0).item() == pytest.approx(5 + 100)
    demand.ask(np.zeros(0, int), 0.25 * HOUR, 0)
    assert demand.expected_requests(HOUR, 1, 0).item() == pytest.approx(7.5 + 25)
    assert demand.expected_requests(HOUR, 0, 0).item() == pytest.approx(0.75 + 2.5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"births": 1}, "Give a larger catalog"),
        ({"initial": 11}, "the catalog has 10"),
        ({"weights": [0.6, 0.6]}, "add up to 1.2"),
        ({"daily": 0}, "nobody would ask"),
        ({"noise": -1}, "noise is -1"),
        ({"stage": "1 GB"}, "stage"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ncs.InputError, match=message):
        Autoregressive(ncs.Catalog.equal(10, 1), **arguments)
