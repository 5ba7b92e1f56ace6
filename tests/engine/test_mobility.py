"""Users who move, and radios whose rate follows them."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache, Static
from tests.support import Runner, Scripted, link, replay, viewers

run = Runner("simpy")


def street(*users, radio=None):
    """Cells of 100 m around "a" at 0 and "b" at 150, and users at these places between."""
    network = ncs.Network()
    for name, x in (("a", 0), ("b", 150)):
        network.add_station(name, 10, radio=radio or link(), position=(x, 0))
    network.place_users([(x, 0) for x in users], 100)
    return network


def walk(*rows):
    return ncs.Positions(
        pd.DataFrame([(time, 0, x, 0) for time, x in rows], columns=["time", "user", "x", "y"])
    )


def asking(*times, size=10):
    return ncs.workloads.Replay(pd.DataFrame({"time": times, "content": "x", "size": size}))


def test_home_and_reach_follow_the_user():
    steps = walk((1, 70), (2, 80), (3, 200), (4, 300))
    requests = run(street(0), asking(0, 1, 2, 3, 4), Static({"a": ["x"]}), mobility=steps).requests
    assert requests.station.tolist() == ["a", "a", "b", "b", "macro"]
    assert requests.source.tolist() == ["a", "a", "a", "origin", "origin"]


def test_a_transfer_under_way_ends_on_the_radio_that_it_began_on():
    result = run(street(0, radio=link(1)), asking(0, 2), NoCache(), mobility=walk((1, 200)))
    assert result.requests.latency.tolist() == [10, 10]


def test_a_viewer_asks_in_the_cell_that_it_is_in_and_is_reported_there():
    heard = []
    policy = Scripted({}, scope="network", hear=lambda report: heard.append(report.requests[:, 0].tolist()))
    result = run(street(0), viewers(), policy, max_slots=4, mobility=walk((2, 200), (7, 900)))
    assert result.requests.station.tolist() == ["a", "b", "macro", "macro"]
    assert heard == [[1, 0], [0, 1], [0, 0]]


def test_fills_count_at_a_cell_that_had_no_users_at_first():
    result = run(street(0), viewers(), Scripted({"b": [0]}), max_slots=2, mobility=walk((2, 200)))
    assert result.summary[["hits", "fill_bytes"]].tolist() == [1, 10]


def test_random_waypoint_keeps_its_speed_and_its_rectangle_and_pauses():
    moves = ncs.RandomWaypoint(2, pause=30, every=0.5).moves(street(0, 50, 100), np.random.default_rng(0))
    places = np.array([positions for _, _, positions in itertools.islice(moves, 20_000)])
    steps = np.linalg.norm(np.diff(places, axis=0), axis=2)
    assert steps.max() == pytest.approx(1)
    assert (places >= [-100, -100]).all() and (places <= [250, 100]).all()
    # Two random points in a rectangle of 350 m by 200 m are 146 m apart on average.
    ends = np.random.default_rng(1).uniform(0, [350, 200], (2, 100_000, 2))
    walking = np.linalg.norm(ends[0] - ends[1], axis=1).mean() / 2
    assert (steps == 0).mean() == pytest.approx(30 / (30 + walking), abs=0.02)


def test_users_move_alike_under_every_policy_and_otherwise_with_another_seed():
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(5, 5), ncs.Zipf(1), 1)
    options = {"duration": 100, "mobility": ncs.RandomWaypoint((5, 20))}
    homes = [
        run(street(0, 150), demand, p, seed, **options).requests.station
        for p, seed in ((LRU(), 0), (NoCache(), 0), (LRU(), 1))
    ]
    assert homes[0].equals(homes[1]) and not homes[0].equals(homes[2])
    assert set(homes[0]) == {"a", "b", "macro"}


def speed(metres):
    """Bytes a second over 8 Hz, by the channel's own formula written out."""
    decibels = 23 + 10 - (128.1 + 37.6 * math.log10(metres / 1000)) + 95
    return math.log2(1 + 10 ** (decibels / 10))


STEADY = ncs.AirTime(8, ncs.RadioChannel(shadowing_db=0), fading=False)


def test_users_share_the_air_and_each_goes_at_its_own_rate():
    frame = pd.DataFrame({"time": 0, "content": ["x", "y"], "user": ["p", "q"], "size": 100})
    requests = run(street(-40, -90), ncs.workloads.Replay(frame), NoCache(), airtime=STEADY).requests
    near, far = requests.sort_values("user").latency
    assert (near, far) == pytest.approx((200 / speed(40), 100 / speed(40) + 100 / speed(90)))


def test_the_rate_follows_the_user_during_a_transfer():
    result = run(street(-40), asking(0, 50, size=100), NoCache(), airtime=STEADY, mobility=walk((2.5, -90)))
    assert result.requests.latency[0] == pytest.approx(3 + (100 - 3 * speed(40)) / speed(90))


def test_a_long_transfer_goes_at_the_ergodic_rate_of_rayleigh_fading():
    from scipy.special import exp1

    airtime = ncs.AirTime(8, ncs.RadioChannel(shadowing_db=0, power_dbm=-5))
    ratio = (2 ** speed(90) - 1) * 10**-2.8
    ergodic = math.exp(1 / ratio) * exp1(1 / ratio) / math.log(2)
    result = run(street(-90), asking(0, size=10_000), NoCache(), airtime=airtime)
    assert result.summary.latency_mean == pytest.approx(10_000 / ergodic, rel=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"mobility": ncs.RandomWaypoint(1)}, "place_users"), ({"airtime": STEADY}, "user 0 has no position")],
)
def test_users_without_a_position_are_refused(options, message):
    network = ncs.Network()
    network.add_station("a")
    with pytest.raises(ncs.InputError, match=message):
        ncs.Scenario(network, replay((0, "x")), LRU(), **options)


def test_the_compiled_engine_says_that_it_has_no_mobility():
    with pytest.raises(ncs.InputError, match="only the SimPy engine has mobility"):
        Runner("compiled")(street(0), asking(0), LRU(), mobility=walk((1, 1)))
