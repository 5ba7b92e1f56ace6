import struct

import pytest

from netcachesim.readers import delimited, read_requests


def rows(trace):
    return [tuple(row) for row in trace.to_frame().to_numpy().tolist()]


def noted(model, words):
    return any(words in note for note in model.notes)


def records(*requests):
    return b"".join(struct.pack("<IQIq", *request) for request in requests)


def test_columns_are_found_by_name_in_any_order(write):
    trace = read_requests(
        write("Cell,op,File Size,User-ID,URL,Timestamp\nn,x,7,ann,/a,5\ns,y,9,bob,/b,6.5\n")
    )
    assert rows(trace) == [(0, "/a", 7, "ann", "n"), (1.5, "/b", 9, "bob", "s")]
    assert noted(trace, 'not used: "op"')


def test_ids_are_text(write):
    ids = ["010", "10", "10.0", "NA", "null", "1 0", "18446744073709551617", "a", "A"]
    trace = read_requests(write("time,id\n" + "".join(f"0,{name}\n" for name in ids)))
    assert list(trace.contents.ids) == ids


@pytest.mark.parametrize("other", ["08", "0x8", "+8", "8.0", "-0", "0"])
def test_ids_that_are_all_numbers_are_still_text(write, other):
    assert list(read_requests(write(f"0,8\n1,{other}\n2,8\n")).contents.ids) == ["8", other]


def test_spaces_and_stored_accents_do_not_split_an_id(write):
    trace = read_requests(write("time,id\n0,é b\n1, e\u0301 b \n2,é\xa0b\n"))
    assert list(trace.contents.ids) == ["é b"]


@pytest.mark.parametrize("first", ["a", "file", "time", "id", "7"])
def test_first_row_is_not_taken_for_a_header(write, first):
    assert rows(read_requests(write(f"3,{first}\n4,b\n"))) == [(0, first), (1, "b")]


@pytest.mark.parametrize("first", ["x,file", "oops,a", "3x4", ",a", "#N/A,a"])
def test_damaged_first_row_is_not_taken_for_a_header_or_title(refusal, first):
    assert "line 1" in refusal(read_requests, f"{first}\n4,b\n5,c\n")


def test_header_below_data_does_not_hide_that_data(refusal):
    assert "line 3" in refusal(read_requests, "1,a\n2,b\ntime,id\n3,c\n")


def test_rows_are_sorted_stably_and_numbered_by_first_request(write):
    names = [f"c{number}" for number in range(60)]
    trace = read_requests(write("".join(f"{(1, 0)[at % 2]},{name}\n" for at, name in enumerate(names))))
    assert list(trace.contents.ids) == names[1::2] + names[::2]
    assert trace.contents.codes.tolist() == list(range(60))
    assert noted(trace, "30 rows came after a later one")


def test_fractions_of_a_second_are_kept(write):
    assert read_requests(write("1700000000.1,a\n1700000000.300001,b\n")).times.tolist() == [0, 0.200001]
    nanoseconds = "time_ns,id\n1700000000000000002,b\n1700000000000000001,a\n"
    assert rows(read_requests(write(nanoseconds))) == [(0, "a"), (1e-9, "b")]


def test_a_trace_without_sizes_has_none_unless_given(write):
    path = write("0,a\n1,b\n")
    assert read_requests(path).sizes is None
    assert read_requests(path, size="2 kB").sizes.tolist() == [2000, 2000]


def test_a_content_keeps_its_first_size_in_time(write):
    trace = read_requests(write("time,id,size\n5,a,30\n1,a,0\n2,a,20\n"))
    assert trace.sizes.tolist() == [20]
    assert noted(trace, "1 row gave another size") and noted(trace, "1 row with no size")


def test_a_content_with_no_size_is_set_aside_or_filled_unless_most_are_so(write, refusal):
    text = "time,id,size\n0,a,5\n1,b,0\n2,b,0\n"
    assert '2 rows for contents whose size is always 0, such as "b"' in refusal(read_requests, text)
    few = read_requests(write(text + "3,a,5\n"))
    assert rows(few) == [(0, "a", 5), (3, "a", 5)] and noted(few, "set aside 2 rows")
    assert read_requests(write(text + "3,c,\n"), size=9).sizes.tolist() == [5, 9, 9]
    assert rows(read_requests(write(text), on_bad_row="skip")) == [(0, "a", 5)]


@pytest.mark.parametrize(
    ("header", "time", "size"),
    [
        ("time_ms,id,size_kb", 0.5, 1100),
        ("TIME (MS),ID,SIZE [KiB]", 0.5, 1126.4),
        ("timeMs,id,object_bytes", 0.5, 1.1),
        ("Time in minutes,id,Size (MB)", 30000, 1_100_000),
        ("# time_ms,id,size_kb", 0.5, 1100),
        ("time,id,size\nms,-,kB", 0.5, 1100),
    ],
)
def test_units_in_a_header(write, header, time, size):
    assert rows(read_requests(write(f"{header}\n0,a,1.1\n500,a,1.1\n")))[1] == (time, "a", size)


def test_user_places_columns(write):
    expected = [(0, "a", "u"), (2, "b", "v")]
    places = {"user": 0, "content": 1, "time": 3}
    assert rows(read_requests(write("u\ta\t5\t10\nv\tb\t3\t12\n"), columns=places)) == expected
    named = write("wer,was,size,wann\nu,a,x,10\nv,b,y,12\n")
    assert rows(read_requests(named, columns="user=wer,content=Was,time=wann,size=")) == expected


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("time,url,file\n0,a,b\n", {}, 'both "url" and "file"'),
        ("when,what\n0,a\n", {}, "columns="),
        ("1,2,3,4\n", {}, "4 columns and no known header"),
        ("time,id\n0,a\n", {"columns": {"content": "idd"}}, 'Did you mean "id"'),
        ("time,id\n0,a\n", {"columns": {"contnet": "id"}}, 'Did you mean "content"'),
        ("time,id\n0,a\n", {"columns": {"content": 2}}, "from 0 to 1"),
        ("time,id\n0,a\n", {"columns": {"content": 0, "time": 0}}, "two roles"),
        ("time,id\n0,a\n", {"columns": ["time", "id"]}, "columns is"),
        ("time,id\n0,a\n", {"on_bad_row": "skp"}, 'Did you mean "skip"'),
        ("time,id\n0,a\n", {"time_unit": "MB"}, "time_unit"),
        ("time,id\n0,a\n", {"size": 0}, "more than zero"),
        ("time,id\n1700000000000,a\n", {}, "time_unit="),
        ("time,id\n20240301,a\n20240401,b\n", {}, "could be a date"),
        ("2024-03-01,10:00:00,5\n", {}, "a time of day"),
        ("# sizes in kB\n0,a,1\n", {}, "size_unit="),
        ("date,id\n45352.5,a\n", {}, "count of days"),
        ("time,id\n45352,a\n45353.25,b\n", {}, "count of days"),
        ("time,id,size (blocks)\n0,a,1\n", {}, "size_unit="),
        ("time,id,size (Mb)\n0,a,1\n", {}, "bits or bytes"),
        ("time,id\n0,1.23457E+15\n", {}, "is damaged"),
        ("time,id,size\n0,a,-1\n", {}, "is negative"),
        ("op,time,id\nr,1,5\nr,2,6\nTotal,3,11\n", {}, "line 4"),
        ("0 4.25\n1 3.5\n", {}, "looks like bandwidth"),
        ("".join(f"{at * 7 % 5},{at}\n" for at in range(30)), {}, "column 1 rises like a time"),
        ("".join(f"{at // 9},{at % 3},{1 + at * 37 % 101}\n" for at in range(60)), {}, "changes too often"),
    ],
)
def test_what_is_unclear_or_wrong_is_refused(refusal, text, options, words):
    assert words in refusal(read_requests, text, **options)


@pytest.mark.parametrize("block", [1, 30, 1 << 20])
def test_bad_row_is_named_by_its_line_in_any_block(write, refusal, monkeypatch, block):
    monkeypatch.setattr(delimited, "BLOCK", block)
    text = 'A title\n\ntime,id\n0,a\n# note, this\n\n1,"b\nc"\n2,d\n3,e\nn/a,f\n5,g\n'
    assert 'input, line 11: time "n/a" is not a number' in refusal(read_requests, text)
    trace = read_requests(write(text + "6,h,i\n7\n"), on_bad_row="skip")
    assert rows(trace) == [(0, "a"), (1, "b\nc"), (2, "d"), (3, "e"), (5, "g")]
    assert noted(trace, "skipped 3 bad rows, from line 11")


def test_stray_quotes_swallow_no_rows(write, refusal):
    assert len(read_requests(write('time,id,note\n0,a,"x\n1,b,y\n2,c,z"\n3,d,5" disk\n'))) == 4
    assert "line 2: the quotes" in refusal(read_requests, 'time,id\n0,"a\n1,b\n2,c"\n')


def test_short_row_is_bad_unless_its_last_columns_are_often_empty(write, refusal):
    assert "line 3" in refusal(read_requests, "time,id,size,cost\n0,a,5,1\n1,7,2\n2,c,5,1\n")
    assert len(read_requests(write("time,id,note\n0,a,\n1,b\n2,c,x\n"))) == 3


def test_id_may_start_with_a_hash(write):
    assert rows(read_requests(write("id,time\n#a,0\n# a comment, 1\nb,2\n"))) == [(0, "#a"), (2, "b")]


def test_ratings(write):
    trace = read_requests(write("1::007::5::100\n2::7::3::90\n"))
    assert rows(trace) == [(0, "7", "2"), (10, "007", "1")]


def test_oracle_general(write, refusal):
    data = records((7, 2**64 - 1, 100, 3), (8, 5, 200, -1), (9, 2**64 - 1, 100, -1))
    largest = "18446744073709551615"
    assert rows(read_requests(write(data))) == [(0, largest, 100), (1, "5", 200), (2, largest, 100)]
    assert "record 3: the file is cut short" in refusal(read_requests, data[:-1])
    assert len(read_requests(write(data[:-1]), on_bad_row="skip")) == 2
    assert "has no meaning" in refusal(read_requests, data, time_unit="ms")
