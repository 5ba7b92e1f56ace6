import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real traces, which are not part of the project."""
    folder = os.environ.get("NETCACHESIM_DATA")
    if not folder:
        pytest.skip("set NETCACHESIM_DATA to the folder of real traces")
    return Path(folder)
