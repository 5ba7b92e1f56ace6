import pytest

from netcachesim import InputError, read_requests
from netcachesim.readers import opened


def test_an_unchanged_file_is_read_once_while_remembering(write):
    path = write("1,a\n")
    with opened.remembering():
        first = read_requests(path)
        assert read_requests(path) is first
        assert read_requests(path, size=5).sizes.tolist() == [5]
        assert len(read_requests(write("1,a\n2,b\n"))) == 2
        with pytest.raises(InputError, match="does not exist"):
            read_requests(path.with_name("absent"))
    assert read_requests(path) is not read_requests(path)
    assert str(path) in opened.files()


def test_the_reading_that_was_used_longest_ago_is_forgotten(write, monkeypatch):
    monkeypatch.setattr(opened, "_MOST_REMEMBERED", 2)
    path = write("1,a\n")
    with opened.remembering():
        one, two, *_ = (read_requests(path, size) for size in (1, 2, 1, 3))
        assert read_requests(path, 1) is one
        assert read_requests(path, 2) is not two
