import bz2
import gzip
import io
import lzma
import zipfile

import pyarrow as pa
import pytest

from netcachesim.errors import InputError
from netcachesim.readers import read_requests, source, unpack

CLEAN = "time,content,size\n0.5,café,1500\n2,b,20\n3.25,café,1500\n"
ROWS = [[0, "café", 1500], [1.5, "b", 20], [2.75, "café", 1500]]


def zipped(data, names=("trace.csv", "__MACOSX/._trace.csv")):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return packed.getvalue()


def zstd(data):
    return pa.compress(data, "zstd", asbytes=True)


PACKERS = [gzip.compress, lzma.compress, bz2.compress, zstd, zipped]
FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{repr(mark): CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", "   ", ", ", " ; ")},
    "one stray byte": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas between spaces": CLEAN.partition("\n")[2].replace(",", " ").replace(".", ","),
    "decimal commas between bars": CLEAN.partition("\n")[2].replace(",", "|").replace(".", ","),
    "thousands": CLEAN.replace("1500", '"1,500.0"'),
    "thousands with spaces": CLEAN.replace("1500", "1\xa0500"),
    "exponents": CLEAN.replace("1500", "1.5E+03"),
    "title": "Requests, by time\nExported,2024-03-01\n\n" + CLEAN,
    "title without header": "Requests of the day\n" + CLEAN.partition("\n")[2],
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "comments and gaps": "# made, by, us\n" + CLEAN.replace("\n2", "\n\n  \n# 1,x,5\n,,\n2") + "\n,,\n",
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators in rows only": CLEAN.replace("0\n", "0,\n"),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "code fence": f"```csv\n{CLEAN}```\n",
    "unused damage": CLEAN.replace("size", "size,x").replace("0\n", "0,#REF!\x00\n"),
    "two zstd frames": zstd(CLEAN.encode()[:20]) + zstd(CLEAN.encode()[20:]),
    **{f"{pack.__module__}.{pack.__name__}": pack(CLEAN.encode()) for pack in PACKERS},
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_file_reads_as_the_clean_one(write, form):
    assert read_requests(write(FORMS[form])).to_frame().to_numpy().tolist() == ROWS


def test_code_page_is_noted_and_can_be_given(write):
    path = write("time,id\n0,Новости дня\n1,b\n".encode("cp1251"))
    assert any("encoding=" in note for note in read_requests(path).notes)
    assert read_requests(path, encoding="cp1251").contents.ids[0] == "Новости дня"


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed_file_cut_anywhere_is_refused(refusal, pack):
    packed = pack(CLEAN.encode())
    for length in range(10, len(packed), 3):
        assert "cannot be unpacked" in refusal(read_requests, packed[:length], on_bad_row="skip")


@pytest.mark.parametrize(
    ("earlier", "later", "seconds"),
    [
        ("2024-02-28T23:59:59.5", "2024-03-01 00:00:00", 86400.5),
        ("2024-03-31T01:30:00+01:00", "2024-03-31T03:30:00+02:00", 3600),
        ("2024-03-01 12:00:00 UTC", "2024-03-01 07:30:00 -0500", 1800),
        ("2024/03/01 9:05", "2024/03/01 10:05", 3600),
        ("12/03/2024 10:00", "13/03/2024 10:00", 86400),
        ("3/12/2024 11:30:00 PM", "3/13/2024 12:30:00 AM", 3600),
        ("01/02/2024 10:00", "01/02/2024 11:00", 3600),
        ("31.01.2024", "01.02.2024", 86400),
        ("31 Jan 2024 10:00", "Feb 1, 2024 10:00", 86400),
        ("10/Oct/2000:13:55:36 -0700", "10/Oct/2000:13:55:37 -0700", 1),
        ("2019.12.16_11.49.59", "2019.12.16_11.50.00", 1),
        ("2024-04-19 16:23:00.000000001", "2024-04-19 16:23:00.000000003", 2e-9),
    ],
)
def test_dates(write, earlier, later, seconds):
    assert read_requests(write(f"{earlier};a\n{later};b\n")).times.tolist() == [0, seconds]


def test_date_and_time_in_two_columns(write):
    assert read_requests(write("date,time,id\n2024-03-01,23:59:59,a\n2024-03-02,00:00:01,b\n")).duration == 2


def test_date_and_time_in_two_columns_without_a_header(write):
    path = write("2024-03-01,23:59:59,a\n2024-03-02,00:00:01,b\n")
    assert read_requests(path, columns={"time": 1, "content": 2}).duration == 2


def test_day_or_month_first_is_asked(write, refusal):
    text = "time,id\n01/02/2024,a\n01/03/2024,b\n"
    assert 'line 2: time "01/02/2024" could have the day or the month first' in refusal(read_requests, text)
    assert read_requests(write(text), date_order="day-first").duration == 29 * 86400
    assert read_requests(write(text), date_order="month-first").duration == 86400


@pytest.mark.parametrize("odd", ["2024-02-30 10:00", "2024-03-01 10:00Z", "1700000000", "9999-01-01"])
def test_odd_date_is_a_bad_row(refusal, odd):
    assert "line 3" in refusal(read_requests, f"2024-03-01 10:00,a\n2024-03-01 11:00,b\n{odd},c\n")


@pytest.mark.parametrize(("size", "by_point", "by_comma"), [("1.500", 1.5, 1500), ("1,500", 1500, 1.5)])
def test_decimal_or_thousands_is_asked(write, refusal, size, by_point, by_comma):
    text = f"time;id;size\n0;a;{size}\n"
    assert "decimal=" in refusal(read_requests, text)
    assert read_requests(write(text), decimal=".").sizes[0] == by_point
    assert read_requests(write(text), decimal=",").sizes[0] == by_comma


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"time,id\n", "no rows"),
        (b"# nothing\n", "no known format"),
        (b'[{"time": 1, "id": 2}]', "no known format"),
        (bytes(range(256)) * 4, "holds no text"),
        (CLEAN.encode("utf-16")[:-1], "is damaged"),
        (zipped(b"x", ["a.csv", "b.csv"]), "zip of 2 files"),
        (zipped(b"x", ["[Content_Types].xml"]), "Save the table as CSV"),
        (CLEAN.encode() + b"4," + b"x" * 1_000_000 + b",1\n", "line 5: the line is over 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_file_is_refused(refusal, content, words):
    assert words in refusal(read_requests, content)


def test_endless_line_stops_unpacking(refusal, monkeypatch):
    monkeypatch.setattr(unpack, "_MOST_WITHOUT_LINE_END", 1000)
    monkeypatch.setattr(unpack, "_CHUNK", 500)
    monkeypatch.setattr(source, "_START", 100)
    assert "without a line end" in refusal(read_requests, gzip.compress(b"1,a\n2,b\n" + b"c" * 2000))


def test_bad_path_is_refused(tmp_path):
    for path, words in ((tmp_path / "no\nne", r"no\\nne does not exist"), (tmp_path, "folder"), (3, "path")):
        with pytest.raises(InputError, match=words):
            read_requests(path)
