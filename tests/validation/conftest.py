from tests.support import run  # noqa: F401
