import gzip

import pandas as pd
import pytest

from netcachesim.readers import read_bandwidth, read_requests
from netcachesim.readers.options import Options
from netcachesim.readers.reading import read
from tests.readers.writers import as_parquet, log_line


@pytest.fixture
def reading(write):
    """The format, the rows and the notes of some content."""

    def reading(content, **options):
        found = read(write(content), None, Options(**options))
        rows = [tuple(row) for row in found.model.to_frame().to_numpy().tolist()]
        return found.format.name, rows, "\n".join(found.model.notes)

    return reading


@pytest.mark.parametrize(
    "text",
    [
        "1::20::3.5::881250950\n2::10::5::881250940\n",
        "1\t20\t3\t881250950\n2\t10\t5\t881250940\n",
        "userId,movieId,rating,timestamp\n1,20,3.5,881250950\n2,10,5.0,881250940\n",
        "1;20;3,5;881250950\n2;10;5;881250940\n",
    ],
)
def test_movielens_layouts(reading, text):
    assert reading(text)[:2] == ("ratings", [(0, "10", "2"), (10, "20", "1")])


@pytest.mark.parametrize("features", ["", " 0 7"])
def test_webcachesim(reading, features):
    text = f"5 1 120{features}\n6 2 64{features}\n"
    assert reading(text)[:2] == ("webcachesim", [(0, "1", 120), (1, "2", 64)])


@pytest.mark.parametrize("header", ["", "Object ID\n", "# ids\n\n"])
@pytest.mark.parametrize(
    "ids", [["10", "010", "3", "10"], ["b", "t", "file", "b"], ["/a", "/b,c", "/a", "/d e", "/a"]]
)
def test_one_id_a_line(reading, header, ids):
    assert reading(header + "\n".join(ids))[:2] == ("ids", list(enumerate(ids)))


def test_requests_without_times_are_a_step_apart(reading, refusal):
    assert reading("b\na\n", time_unit="ms")[1] == [(0, "b"), (0.001, "a")]
    assert 'columns="time="' in refusal(read_requests, "url,size\na,5\nb,6\n")
    assert reading("url,size\na,5\nb,6\n", columns="time=")[1] == [(0, "a", 5), (1, "b", 6)]


def test_rising_numbers_are_mahimahi_once_there_are_many(write, refusal):
    assert len(read_requests(write("1\n2\n3\n"))) == 3
    rising = "\n".join(map(str, range(1, 200)))
    assert 'columns="content=0"' in refusal(read_requests, rising)
    assert len(read_requests(write(rising), columns="content=0")) == 199
    assert "no known format" in refusal(read_bandwidth, "\n".join("31415926535"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Some words here.\nAnd some more.\n", "columns="),
        ("1.5\n2.5\n0.5\n", "no known format"),
        ("blocknr\n" + "3\n1\n" * 4, "line 1"),
    ],
)
def test_other_text_is_no_list_of_ids(refusal, text, words):
    assert words in refusal(read_requests, text)


def test_access_log_keeps_successful_gets_and_counts_the_rest(write, reading):
    text = "".join(
        [
            log_line(0, "/a?x=1", end=' "https://example.org/" "Agent \\"x\\" 200 5"'),
            log_line(1, "/a", status=404),
            log_line(2, "/a", status=304, size="-"),
            log_line(3, "/form", method="POST"),
            log_line(4, "/a", status=400).replace("GET /a HTTP/1.1", "-"),
            log_line(6, "/b c", size=7, client="2001:db8::1", hours=-7).replace(" - - ", " - ann lee "),
            log_line(5, "/a?x=1", size="-").replace(" HTTP/1.1", ""),
            log_line(7, "/empty", size=0),
        ]
    )
    name, rows, notes = reading(text)
    assert name == "access-log"
    assert rows == [
        (0, "/a?x=1", 100, "192.0.2.1"),
        (5, "/a?x=1", 100, "192.0.2.1"),
        (6, "/b c", 7, "2001:db8::1"),
    ]
    assert (
        "2 lines that are no GET, and 2 GETs whose status is not 2xx" in notes and "set aside 1 row" in notes
    )
    facts = read(write(text), None, Options()).facts()
    assert (facts["rows"], facts["requests"], facts["bytes"]) == (8, 3, 107)


def test_partial_response_gives_a_size_only_if_no_whole_one_does(write):
    lines = [("/a", 10, 206), ("/a", 500, 200), ("/b", 5, 206), ("/b", 30, 206)]
    assert read_requests(write("".join(log_line(0, *line) for line in lines))).sizes.tolist() == [500, 30]


def test_virtual_hosts_keep_urls_apart(write):
    text = "a.example:80 " + log_line(0, "/x") + "b.example:443 " + log_line(1, "/x")
    assert list(read_requests(write(text)).contents.ids) == ["a.example/x", "b.example/x"]


def test_damaged_log(write, refusal):
    for bad in (log_line(1, "/b")[:50] + "\n", log_line(1, "/b").replace("14/Nov", "31/Nov")):
        assert "line 3" in refusal(read_requests, log_line(0, "/a") + "\n" + bad)
        assert len(read_requests(write(log_line(0, "/a") + bad), on_bad_row="skip")) == 1
    assert "no successful GET" in refusal(read_requests, log_line(0, "/a", status=500))


EXPORTED = pd.DataFrame({"time": [0, 1, 2], "url": "/a", "status": [404, 200, 304], "size": [9, 500, 0]})


@pytest.mark.parametrize(
    "content", [EXPORTED.to_csv(index=False), EXPORTED.to_parquet()], ids=["csv", "parquet"]
)
def test_a_table_is_filtered_by_its_status_only_on_request(reading, content):
    _, rows, notes = reading(content)
    assert rows == [(0, "/a", 9), (1, "/a", 9), (2, "/a", 9)] and "status=status" in notes
    _, rows, notes = reading(content, columns="status=status")
    assert rows == [(0, "/a", 500)] and "set aside 2 rows whose status is not 2xx" in notes


def test_a_status_must_be_one_of_http(refusal):
    options = {"columns": "status=status"}
    assert '"HIT" is no HTTP status' in refusal(read_requests, "time,url,status\n0,a,HIT\n", **options)
    assert "no row whose status is 2xx" in refusal(read_requests, "time,url,status\n0,a,500\n", **options)


DATES = pd.to_datetime(["2024-03-01 10:00:00.0", "2024-03-01 10:00:01.5"])


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("time", [7, 8.5]),
        ("time_ms", [1_700_000_000_000, 1_700_000_001_500]),
        ("Timestamp", DATES),
        ("Timestamp", DATES.tz_localize("Asia/Tokyo").as_unit("ms")),
        ("elapsed", DATES - DATES[0]),
        ("date", DATES.astype(str)),
    ],
)
def test_parquet(reading, name, times):
    others = {"URL": pd.Categorical(["010", " b"]), "size_kb": [1.1, 2], "user": [5, 6], "tags": [[1], []]}
    content = as_parquet(pd.DataFrame({name: times} | others))
    for packed in (content, gzip.compress(content)):
        assert reading(packed)[:2] == ("parquet", [(0, "010", 1100, "5"), (1.5, "b", 2000, "6")])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"time": [0, None, 2]}, "row 2: the time is missing"),
        ({"id": ["a", None, "c"]}, "row 2: the content is missing"),
        ({"id": pd.array([1, None, 3])}, "row 2: the content is missing"),
        ({"id": ["a", "#N/A", "c"]}, 'row 2: content "#N/A" is damaged'),
        ({"size": [1, -2, 3]}, 'row 2: size "-2" is out of range'),
        ({"size": ["1", "x", "3"]}, 'row 2: size "x" is not a number'),
    ],
)
def test_bad_row_in_parquet(write, refusal, change, words):
    content = as_parquet(pd.DataFrame({"time": range(3), "id": list("abc"), "size": 5} | change))
    assert words in refusal(read_requests, content)
    assert read_requests(write(content), on_bad_row="skip").times.tolist() == [0, 2]


def test_parquet_that_is_unclear_or_cut_short(refusal):
    content = as_parquet(pd.DataFrame({"time": [1_700_000_000_000], "id": ["a"]}))
    assert "time_unit=" in refusal(read_requests, content)
    assert "cannot be read as Parquet" in refusal(read_requests, content[:-9])
    assert "no rows" in refusal(read_requests, as_parquet(pd.DataFrame({"time": [0], "id": ["a"]})[:0]))
