"""Public files, against figures that were worked out without these readers."""

import numpy as np
import pytest

from netcachesim.errors import InputError
from netcachesim.readers import read_bandwidth, read_latency, read_requests
from netcachesim.readers.options import Options
from netcachesim.readers.reading import read


def facts(path, *keys):
    found = read(path, None, Options()).facts()
    return tuple(found[key] for key in keys)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cloudPhysicsIO.csv", (113872, 48974, None, 4205978112, 7200)),
        ("cloudPhysicsIO.oracleGeneral.bin", (113872, 48974, None, 4368040448, 7200)),
        ("cloudPhysicsIO.txt", (113872, 48974, None, None, 113871)),
        ("CMU_dataset.csv", (65534, 1244, None, 1240295874, 35737443)),
        ("movietweetings_100K_ratings.dat", (100000, 10506, 16554, None, 16004958)),
        ("webcachesim_test.tr", (10492, 960, None, 19130, 999615)),
        ("delayed_hits_trace.csv", (5000, 1606, None, None, 4999)),
    ],
)
def test_requests(data, name, expected):
    assert facts(data / "requests" / name, "requests", "contents", "users", "bytes", "duration_s") == expected


def test_csv_gives_the_trace_that_libcachesim_made_of_it(data):
    text = read_requests(data / "requests/cloudPhysicsIO.csv")
    binary = read_requests(data / "requests/cloudPhysicsIO.oracleGeneral.bin")
    assert text.to_frame().equals(binary.to_frame())


@pytest.mark.parametrize(
    ("name", "seconds", "megabits"),
    [
        ("ATT-LTE-driving-2016.down", 120.002, 4.560324),
        ("ATT-LTE-driving-2016.up", 120.002, 1.910068),
        ("Verizon-LTE-short.down", 140, 5.027571),
        ("TMobile-UMTS-driving.down", 928.424, 2.019707),
        ("norway_bus_1", 154.76, 2.952861),
        ("fcc_trace_797466_amazon_part1.log", 175, 1.16787),
        ("belgium_report_bus_0001.json", 606.726, 27.596944),
        ("ucc5g_download_driving_B_2019.12.16_11.49.59.csv", 393, 7.838761),
        ("ucc5g_download_static_B_2020.02.14_13.21.26.csv", 1102, 129.939927),
        ("ucc5g_netflix_static_B_2019.11.23_14.30.10.csv", 1132, 0.99345),
        ("iperf3_tcp_sample.json", 120.000443, 936.907935),
    ],
)
def test_bandwidth(data, name, seconds, megabits):
    duration, mean = facts(data / "bandwidth" / name, "duration_s", "mean_bps")
    assert (duration, mean / 1e6) == pytest.approx((seconds, megabits), abs=1e-6)


def test_starlink_intervals_state_no_unit(data):
    path = data / "bandwidth/starlink_autobahn_throughput.zip"
    with pytest.raises(InputError, match=r'column "download" states none.*--rate-unit'):
        read(path, None, Options())
    series = read_bandwidth(path, rate_unit="Mb/s")
    assert (len(series.values), (series.values == 0).sum()) == (4861, 45)
    assert (series.period, series.mean / 1e6) == pytest.approx((4861.086, 217.658), abs=5e-4)


@pytest.mark.parametrize(
    ("name", "seconds", "within"),
    [
        ("ATT-LTE-driving-2016.down", (0.419, 14.544, 252.723), 0.002),
        ("norway_bus_1", (2.767331, 30.833160, 417.544979), 1e-6),
    ],
)
def test_transfer_times(data, name, seconds, within):
    series = read_bandwidth(data / "bandwidth" / name)
    lengths, rates = np.tile(series.lengths, 4), np.tile(series.values, 4)
    sent = np.cumsum(lengths * rates) / 8
    for size, expected in zip((1.5e6, 15e6, 150e6), seconds, strict=True):
        step = np.searchsorted(sent, size - 1e-3)
        end = lengths[: step + 1].sum() - (sent[step] - size) * 8 / rates[step]
        assert end == pytest.approx(expected, abs=within)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("centos-7.7_ping-hostname-O.out", (19, 1, 34.6e-3, 36.61e-3)),
        ("centos-7.7_ping-hostname-O-D-p-s.out", (20, 0, 35.35e-3, 38.8e-3)),
        ("centos-7.7_ping-ip-dup.out", (2, 0, 0.7235e-3, 0.84725e-3)),
        ("osx-10.14.6_ping-hostname.out", (3, 0, 34.786e-3, 40.5424e-3)),
    ],
)
def test_latency(data, name, expected):
    assert facts(data / "latency" / name, "samples", "lost", "median_s", "p95_s") == pytest.approx(expected)


def test_ping_without_a_reply(data):
    with pytest.raises(InputError, match="5 pings lost"):
        read_latency(data / "latency/pi_ping-ip-O-D.out")


def test_ripe_atlas_series(data):
    found = facts(data / "latency/ripe_atlas_rtt_11119.csv", "samples", "lost", "median_s", "p95_s")
    assert found == pytest.approx((9993, 8, 178.875535e-3, 189.273619e-3), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "unit", "hosts", "expected"),
    [
        ("SeattleData_1", "s", 99, (9637, 65, 0.21, 0.68)),
        ("PlanetLabData_1", "ms", 490, (239610, 0, 135.01e-3, 324.91e-3)),
    ],
)
def test_matrices_state_no_unit(data, name, unit, hosts, expected):
    with pytest.raises(InputError, match="--latency-unit"):
        read(data / "latency" / name, None, Options())
    matrix = read_latency(data / "latency" / name, latency_unit=unit)
    assert matrix.round_trips.shape == (hosts, hosts)
    assert (len(matrix.values), matrix.lost, *np.quantile(matrix.values, [0.5, 0.95])) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(("folder", "kind"), [("sites", "sites"), ("topologies", "topology")])
def test_sites_and_topologies_do_not_pass_for_traces(data, folder, kind):
    for path in (data / folder).glob("[Arsou]*"):
        assert facts(path, "kind") == (kind,)
        with pytest.raises(InputError, match=f"looks like {kind}"):
            read_requests(path)
