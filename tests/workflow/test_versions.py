"""The lowest and the newest versions that pyproject.toml allows."""

import sys
from pathlib import Path

import pytest
from project import Project, copy_checkout, execute

pytestmark = pytest.mark.versions
UV = Path(sys.executable).with_name("uv")


@pytest.mark.parametrize("resolution", ["lowest-direct", "highest"])
def test_a_small_study_runs_on_them(tmp_path, resolution):
    source, python = tmp_path / "source", tmp_path / "env/bin/python"
    copy_checkout(source, "pyproject.toml", "README.md")
    execute([UV, "venv", "--python", sys.executable, tmp_path / "env"], source)
    options = [f"--resolution={resolution}", "--compile-bytecode", "--python", python]
    execute([UV, "pip", "install", *options, "."], source)
    project = Project(tmp_path / "study").configure({"cross_check": {"points": 1}})
    run = [python.with_name("synloss"), "run", "--configfile=study.yaml"]
    execute([*run, "--report=report.html", "--report-after-run"], project.folder)
    assert len(project.table("runs")) == 12 and project.table("cross_check").agrees.all()
    assert "rasters.png" in (project.folder / "report.html").read_text()
    # Without a drive there is no twin, so its S(t) is NaN.
    execute(
        [*run, "--config", "drive.rate=0", "study=silent", "--until", "analyse_example"],
        project.folder,
    )
    if resolution == "highest":
        return

    execute([UV, "pip", "uninstall", "--python", python, "nest-simulator"], source)
    log = execute([*run, "--forcerun=summary", "--until=summary"], project.folder)
    assert "not cross-checked, as NEST is not installed" in log
    log = execute([*run, "--config", "engine=nest"], project.folder, fails=True)
    assert "engine is nest, which is not installed" in log
