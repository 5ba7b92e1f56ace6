"""Layouts, the users placed on them, and their pictures."""

import io
import itertools
import math

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim import builders


def positions(network):
    return [station.position for station in network.stations.values()]


def haversine(one, other):
    (a, x), (b, y) = np.radians(one), np.radians(other)
    half = math.sin((b - a) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin((y - x) / 2) ** 2
    return 2 * 6371008.8 * math.asin(math.sqrt(half))


def in_reach(distances, radius):
    return tuple(name for name in sorted(distances, key=distances.get) if distances[name] <= radius)


def test_a_star_and_a_tree():
    star = builders.star(2, users_each=1, cache="1 GB", forwarding="store-and-forward")
    assert (star.users, star.forwarding) == ([("station 1",), ("station 2",)], "store-and-forward")
    top, low = ncs.Link(delay=1), ncs.Link(delay=2)
    tree = builders.tree([1, 2], users_each=1, cache=["9%", "1%"], backhaul=[top, low])
    assert [(s.name, s.parent, s.cache, s.backhaul) for s in tree.stations.values()] == [
        ("station 1", "macro", "9%", top),
        ("station 1.1", "station 1", "1%", low),
        ("station 1.2", "station 1", "1%", low),
    ]
    assert tree.users == [("station 1.1",), ("station 1.2",)]


def test_a_grid_joins_cells_that_overlap_and_not_those_that_touch():
    net = builders.grid(2, 3, "0.1 km", "60 m", neighbours=ncs.Link())
    assert positions(net) == [(0, 0), (100, 0), (200, 0), (0, 100), (100, 100), (200, 100)]
    assert len(net.connections) == 7
    assert not builders.grid(2, 3, 100, 50, neighbours=ncs.Link()).connections
    assert len(builders.grid(2, 3, 100, 50, neighbours=ncs.Link(), neighbours_within=142).connections) == 11


@pytest.mark.parametrize("rings", [1, 2, 3])
def test_hexagons(rings):
    cells = positions(builders.hexagonal(rings, 100, 60))
    gaps = np.array([math.dist(a, b) for a, b in itertools.combinations(cells, 2)])
    assert len(cells) == 3 * rings * (rings + 1) + 1
    assert (gaps.min(), np.isclose(gaps, 100).sum()) == (pytest.approx(100), 3 * rings * (3 * rings + 1))


def test_reach_is_that_of_brute_force():
    net = builders.poisson(40, "1 km", "120 m", users=300, seed=3)
    for user, reach in enumerate(net.users):
        distances = {
            name: math.dist(s.position, net.user_positions[user]) for name, s in net.stations.items()
        }
        assert reach == in_reach(distances, 120)
    assert {0, 1, 2} <= set(map(len, net.users))
    assert net.radius == 120


def test_poisson_counts_have_a_variance_equal_to_their_mean():
    counts = [len(builders.poisson(20, "500 m", 50, seed=seed).stations) for seed in range(400)]
    # Four standard errors.
    assert (np.mean(counts), np.var(counts)) == (pytest.approx(5, abs=0.45), pytest.approx(5, abs=1.5))


@pytest.mark.parametrize("on_globe", [False, True])
def test_users_are_even_over_the_covered_ground(on_globe):
    """Two discs one radius apart share a lens of 2π/3 − √3/2. On the globe, a far site bends the map."""
    if on_globe:
        sites = ncs.Sites([0, 0.001, 0, 0], [0, 0, 100, 110])
        net, discs = builders.from_sites(sites, haversine((0, 0), (0.001, 0)), 6000), 4
    else:
        net, discs = builders.cells([(0, 0), (100, 0)], 100, 6000), 2
    lens = 2 * math.pi / 3 - math.sqrt(3) / 2
    cells = np.array([len(reach) for reach in net.users])
    assert cells.min() == 1
    assert (cells == 2).mean() == pytest.approx(lens / (discs * math.pi - lens), abs=0.018)


def test_real_sites_reach_by_distance_on_the_globe():
    rng = np.random.default_rng(0)
    towns = np.array([(64, 179.999), (-35, 20), (10, -70)])
    masts, people = (towns.repeat(n, axis=0) + rng.uniform(-0.004, 0.004, (3 * n, 2)) for n in (5, 30))
    sites, users = (ncs.Sites(p[:, 0], (p[:, 1] + 180) % 360 - 180) for p in (masts, people))
    net = builders.from_sites(sites, "300 m", users)
    for person, reach in zip(people, net.users, strict=True):
        assert reach == in_reach(
            {n: haversine(m, person) for n, m in zip(sites.names, masts, strict=True)}, 300
        )
    assert {0, 1, 2} <= set(map(len, net.users))


def test_sites_at_one_position_share_a_station():
    net = builders.from_sites(ncs.Sites([2, 1, 2], [5, 5, 5], ["b", "macro", "c"]), 100)
    assert list(net.stations) == ["b", "macro (node)"]
    assert net.notes[0].endswith(": 1")


def test_the_seed_alone_decides_where_users_stand():
    one, same, other = (builders.hexagonal(1, 100, 80, 5, seed=seed).user_positions for seed in (1, 1, 2))
    assert one == same != other


def test_placed_users_keep_their_numbers_among_others_and_in_a_copy():
    net = builders.cells([(0, 0)], 5)
    net.add_users(2, "station 1")
    twin = net.copy()
    twin.place_users([(3, 4), (3, 4.01)], 5)
    assert (twin.users[2:], twin.user_positions) == ([("station 1",), ()], {2: (3, 4), 3: (3, 4.01)})
    assert net.user_positions == {}


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: builders.grid(2, 2, "5 ms", 9), 'spacing "5 ms"'),
        (lambda: builders.grid(2, 2, 9, 0), "radius is 0"),
        (lambda: builders.grid(2, 2, 9, 9, users=2.5), "users is 2.5"),
        (lambda: builders.cells([1, 2, 3], 9), "pairs"),
        (lambda: builders.tree([2, 2], cache=["1%"]), "1 for 2 tiers"),
        (lambda: builders.from_sites("masts.csv", 9), "read_sites"),
        (lambda: builders.star(1).place_users([(0, 0)], 9), "no station has a position"),
        (lambda: builders.cells([(0, 0)], 9, 1).place_users([(0, 0)], 8), "earlier users have 9 m"),
        (lambda: ncs.Sites([144], [-37]), "-90 to 90"),
    ],
)
def test_a_refusal_names_the_cause(build, words):
    with pytest.raises(ncs.InputError, match=words):
        build()


def test_a_misspelt_option_is_refused():
    with pytest.raises(TypeError, match="cahce"):
        builders.grid(2, 2, 9, 9, cahce="5%")


def test_a_map_has_units_and_keeps_names_as_text():
    net = builders.cells([(0, 0), (9000, 0)], "1 km", [(500, 0), (5000, 0)], cache="5%")
    net.add_station(r"$\broken$", parent="station 1")
    axes = net.plot()
    axes.figure.savefig(io.BytesIO(), format="svg")
    marks = {marks.get_label(): marks.get_offsets().tolist() for marks in axes.collections}
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("x (km)", "y (km)")
    assert (marks["station with a cache"], marks["user of the macro"]) == ([[0, 0], [9, 0]], [[5, 0]])
    assert len(marks["position unknown"]) == 1
    assert r"$\broken$" in [text.get_text() for text in axes.texts]


def test_a_network_without_positions_is_drawn_by_tier():
    axes = builders.tree([1, 2]).plot()
    hops = {text.get_text(): text.xy[0] for text in axes.texts}
    assert hops == {"origin": 0, "macro": 1, "station 1": 2, "station 1.1": 3, "station 1.2": 3}
    assert ncs.Network().plot(axes) is axes
