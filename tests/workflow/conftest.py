import fcntl
import os

import pytest
from project import Project


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The tiny study, run once for all test processes. Not to be changed."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    project = Project(shared / "my étude")
    with (shared / "finished.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "finished.log").exists():
            (shared / "finished.log").write_text(project.configure().run("--cores=2"))
    return project


@pytest.fixture
def project(finished, tmp_path):
    return finished.copy_to(tmp_path / "a copy")


@pytest.fixture
def empty(tmp_path):
    return Project(tmp_path / "from scratch").configure()
