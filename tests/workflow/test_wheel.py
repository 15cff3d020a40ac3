"""The package as users install it, far from the checkout."""

import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from helpers import ROOT
from project import SHIPPED_CIRCUIT, TINY, Project, copy_checkout, example, execute

import synloss

pytestmark = pytest.mark.wheel
NEW_STAGES = {
    "perturbation.repeats": 2,
    "analysis.measures": ["correlation", "avalanches"],
    "course": {"enabled": True, "years": 0.3, "window": 100, "treatments": {"a": {"limit": 2}}},
    "task": {"enabled": True, "steps": 150, "step": 5},
}
UV = Path(sys.executable).with_name("uv")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = copy_checkout(
        tmp_path_factory.mktemp("source"), "pyproject.toml", "README.md", ".gitignore"
    )
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "--message=Test"]):
        execute(["git", *step], folder)
    return folder


@pytest.fixture(scope="module")
def environment(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed") / "my énv"
    execute([UV, "build", "--wheel"], source)
    execute([UV, "venv", "--seed", "--python", sys.executable, folder], source)
    options = ["--compile-bytecode", "--python", folder, "--constraint", "envs/requirements.txt"]
    execute([UV, "pip", "install", *options, *source.glob("dist/*.whl")], source)
    return folder


def test_the_wheel_runs_the_whole_workflow(environment, tmp_path):
    project = Project(tmp_path).configure({"engine": "nest", "weights": [1]}, NEW_STAGES)
    log = execute([environment / "bin/synloss", "run", "--configfile", "study.yaml"], tmp_path)
    assert str(ROOT) not in log and len(project.table("runs")) == 6
    assert len(pd.read_csv(project.path("tables/claims.csv"))) > 20
    assert len(list(project.path("figures").glob("*.pdf"))) == 19
    execute(
        [environment / "bin/synloss", "run", "--configfile=study.yaml", "--report=r.html"], tmp_path
    )
    assert all(one in (tmp_path / "r.html").read_text() for one in ("rasters.png", "Nordlie"))


def assert_diagnoses(environment, folder):
    """The installed command must give what this checkout does, which needs the shipped atlas."""
    table = ROOT / "docs/means.csv"
    said = execute([environment / "bin/synloss", "diagnose", table, "--output=out"], folder)
    expected = synloss.diagnose(table)
    assert str(expected) in said and (folder / "out/diagnosis.png").stat().st_size > 10_000
    found = pd.read_csv(folder / "out/causes.csv").probability
    assert found.tolist() == pytest.approx(expected.causes.probability.tolist())


def test_the_wheel_diagnoses(environment, tmp_path):
    assert_diagnoses(environment, tmp_path)


def test_the_wheel_compares_a_shipped_circuit_with_recordings(environment, tmp_path):
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(SHIPPED_CIRCUIT))
    (tmp_path / "one.csv").write_text("unit,time,type\n1,0.05,E\n2,,E\n3,,E\n")
    (tmp_path / "animals.csv").write_text(
        "animal,condition,file,start,stop,rate_exc\n1,control,one.csv,0,0.2,\n2,control,,,,2\n"
        "3,sick,,,,50\n4,sick,,,,51\n"
    )
    target, table = "results/tiny/tables/candidates.parquet", "recordings.table=animals.csv"
    options = ["--configfile=study.yaml", "--config", table, "recordings.measures=rate_exc"]
    log = execute([environment / "bin/synloss", "run", target, *options], tmp_path)
    assert "6,448 neurons" in log and "Recordings of sick: none fits" in log
    assert Project(tmp_path).table("recordings").rate_exc[0] == pytest.approx(1 / 3 / 0.2)


def test_another_workflow_imports_the_installed_one(environment, tmp_path):
    (tmp_path / "Snakefile").write_text(example(1))
    (tmp_path / "lab.yaml").write_text(yaml.safe_dump({"synloss": TINY | {"losses": [0]}}))
    log = execute([environment / "bin/python", "-m", "snakemake", "--cores=1"], tmp_path)
    assert str(ROOT) not in log and float((tmp_path / "mean_rate.txt").read_text()) > 0


def test_pip_installs_from_git_with_presets_and_profile(source, environment, tmp_path):
    pip = [environment / "bin/python", "-m", "pip", "install", "--no-deps", "--force-reinstall"]
    execute([*pip, f"git+file://{source}"], tmp_path)

    def synloss_says(*arguments):
        return execute([environment / "bin/synloss", *arguments], tmp_path)

    assert synloss_says("--version") == f"synloss {synloss.__version__}\n"
    assert "brunel       What does loss do" in (said := synloss_says("--help"))
    assert said.count("Cost: ") == said.count("?") == len(list(ROOT.glob("config/*.yaml"))) - 1
    log = synloss_says("run", "-nq", "--profile", "slurm", "--configfile", "config/paper.yaml")
    assert "Study paper" in log and "bundle/slurm" in log

    assert_diagnoses(environment, tmp_path)

    synloss_says("init")
    config = tmp_path / "config/config.yaml"
    config.write_text(config.read_text().replace("study: quick", "study: mine"))
    assert "kept   config/config.yaml" in synloss_says("init")
    assert "Study mine" in synloss_says("run", "-nq")
