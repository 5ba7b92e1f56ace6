import pytest

from tests.experiments.sweeps import Project


@pytest.fixture
def project(tmp_path, cli):
    return Project(tmp_path)


@pytest.fixture
def undisturbed(project, cli):
    """The table of the project's sweep, done in one go in this process."""
    assert cli("run", "sweep.py", "--out", "whole", "--jobs", 1).status == 0
    project.log.write_text("")
    return project.table("whole")
