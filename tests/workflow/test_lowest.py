"""The lowest versions that pyproject.toml allows."""

import sys
from pathlib import Path

import pytest
from project import Project, copy_checkout, execute

pytestmark = pytest.mark.lowest
UV = Path(sys.executable).with_name("uv")


def test_a_small_study_runs_on_them_with_and_without_nest(tmp_path):
    source, python = tmp_path / "source", tmp_path / "env/bin/python"
    copy_checkout(source, "pyproject.toml", "README.md")
    execute([UV, "venv", "--python", sys.executable, tmp_path / "env"], source)
    options = ["--resolution=lowest-direct", "--compile-bytecode", "--python", python]
    execute([UV, "pip", "install", *options, "."], source)
    project = Project(tmp_path / "study").configure({"cross_check": {"points": 1}})
    run = [python.with_name("synloss"), "run", "--configfile=study.yaml"]
    execute([*run, "--report=report.html", "--report-after-run"], project.folder)
    assert len(project.table("runs")) == 12 and project.table("cross_check").agrees.all()
    assert "rasters.png" in (project.folder / "report.html").read_text()

    execute([UV, "pip", "uninstall", "--python", python, "nest-simulator"], source)
    log = execute([*run, "--forcerun=summary", "--until=summary"], project.folder)
    assert "not cross-checked, as NEST is not installed" in log
    log = execute([*run, "--config", "engine=nest"], project.folder, fails=True)
    assert "engine is nest, which is not installed" in log
