import decimal
import math

import pytest

from netcachesim import InputError
from netcachesim.units import (
    format_size,
    parse_distance,
    parse_rate,
    parse_share,
    parse_size,
    parse_time,
    positive,
)


@pytest.mark.parametrize(
    ("parse", "text", "expected"),
    [
        (parse_size, "16 GB", 16e9),
        (parse_size, "128 MiB", 128 * 2**20),
        (parse_size, "1.1GB", 1_100_000_000),
        (parse_size, "2 KB", 2000),
        (parse_size, "16 bits", 2),
        (parse_size, "1e3", 1000),
        (parse_size, 12, 12),
        (parse_rate, "100 Mb/s", 1e8),
        (parse_rate, "100 Mbps", 1e8),
        (parse_rate, "12.5 MB/s", 1e8),
        (parse_rate, "64 kbps", 64_000),
        (parse_rate, "1 Gbit/s", 1e9),
        (parse_time, "5 ms", 0.005),
        (parse_time, "14 d", 14 * 86400),
        (parse_time, "6h", 21600),
        (parse_time, "3 µs", 3e-6),
        (parse_distance, "1.5 km", 1500),
    ],
)
def test_quantities(parse, text, expected):
    assert parse(text) == expected


@pytest.mark.parametrize(
    ("parse", "text"),
    [(parse_rate, "100 mb/s"), (parse_rate, "100 mbps"), (parse_rate, "1 MBPS"), (parse_size, "16 Gb")],
)
def test_a_b_that_could_be_either_is_never_guessed(parse, text):
    with pytest.raises(InputError, match="bits or bytes"):
        parse(text)


@pytest.mark.parametrize(
    ("parse", "value"),
    [
        (parse_size, "5 ms"),
        (parse_size, "1,5 GB"),
        (parse_size, "-1 GB"),
        (parse_size, "1e999 GB"),
        (parse_size, ""),
        (parse_size, True),
        (parse_rate, "100 MB"),
        (parse_time, "5 m"),
        (parse_time, float("nan")),
        (parse_time, None),
    ],
)
def test_an_error_names_the_thing_and_the_value(parse, value):
    with pytest.raises(InputError, match="the thing") as raised:
        parse(value, "the thing")
    assert str(value) in str(raised.value)


def test_quantities_for_people():
    assert [format_size(size) for size in (0, 999.6, 1.25e6, 2e15)] == ["0 B", "1 kB", "1.25 MB", "2 PB"]


def test_the_callers_decimal_precision_does_not_matter():
    with decimal.localcontext(prec=3):
        assert parse_size("1.25 GiB") == 5 * 2**28
        assert parse_share("12.345%", "share") == 0.12345


def test_minus_zero_is_zero():
    assert math.copysign(1, parse_time("-0")) == 1
    with pytest.raises(InputError, match="more than zero"):
        positive(parse_time, "-0", "step")


def test_very_long_text_is_refused():
    with pytest.raises(InputError, match="finite"):
        parse_size("9" * 1_000_001)
    with pytest.raises(InputError, match="wrong unit"):
        parse_rate("1 a" + " " * 100_000 + "b")
