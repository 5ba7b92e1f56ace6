import pytest

from netcachesim.errors import InputError


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    """Write text or bytes to a file whose name says nothing of its format."""
    path = tmp_path_factory.mktemp("readers") / "input"

    def write(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def refusal(write):
    """The one-line message with which a reader refuses this content."""

    def refusal(reader, content, **options):
        with pytest.raises(InputError) as caught:
            reader(write(content), **options)
        assert len(str(caught.value).splitlines()) == 1
        return str(caught.value)

    return refusal
