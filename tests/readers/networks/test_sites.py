"""The rules for site lists, on small ones written here."""

import pytest

from netcachesim import InputError, Sites, read_sites


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("lon,lat\n144.5,-37.25\n", {}),
        ("Latitude (deg);Longitude (deg)\n-37,250;144,500\n", {}),
        ("lat;lon\n-37.250;144.500\n", {}),
        ("144.5,-37.25\n", {}),
        ("mast,-37.25,144.5\n", {}),
        ("x,y\n144.5,-37.25\n", {"columns": {"latitude": "y", "longitude": "x"}}),
        ("LTE,505,1,12,345,,144.5,-37.25,1000,2,1,1459692000,1459692000,0\n", {}),
        ("name,lat,lon\nunbuilt,,\nmast,-37.25,144.5\n", {}),
        ("lat,lon\nn/a,3\n-37.25,144.5\n", {"on_bad_row": "skip"}),
    ],
)
def test_one_place_in_many_forms(write, content, options):
    sites = read_sites(write(content), **options)
    assert (sites.latitudes.tolist(), sites.longitudes.tolist()) == ([-37.25], [144.5])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("48.2,11.5\n48.1,11.6\n", ["either column", 'columns="latitude=0,longitude=1"']),
        ("lat,lon\n144.5,-37.25\n", ["line 2", '"144.5"', "swapped"]),
        ("lat,lon\n1,2\n3,\n", ["line 3", "longitude is missing"]),
        ("name,lat,lon\na,,\n", ["no row with a position"]),
        ("lat (rad),lon (rad)\n0.8,0.2\n", ["decimal degrees"]),
        ("lat,height\n3,1\n", ["longitude"]),
    ],
)
def test_a_refusal_names_the_cause(refusal, content, words):
    message = refusal(read_sites, content)
    assert [word for word in words if word not in message] == []


def test_names_are_text_and_distinct(write):
    sites = read_sites(write("name,site id,lat,lon\nx,007,1,1\ny,7,2,2\nz,007,3,3\nw,,4,4\n"))
    assert sites.names == ("007", "7", "007 (2)", "site 4")


def test_near_measures_across_the_date_line():
    # A thousandth of a degree on the equator is 111 m.
    sites = Sites([0, 0, 0], [179.9995, -179.9995, -179.9985], "abc")
    assert sites.near(0, 179.9995, "112 m").names == ("a", "b")
    assert sites.near(0, 179.9995, "111 m").names == ("a",)
    with pytest.raises(InputError, match=r"nearest is 111\.2 km"):
        sites.near(1, 180, "1 km")
