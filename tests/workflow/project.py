"""A user's folder, in which the real Snakemake runs."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import forking
import pandas as pd
import yaml
from helpers import ROOT, SMALL
from planning import Plan

from synloss.settings.layers import merge

TINY = SMALL | {
    "study": "tiny",
    "engine": "fast",
    "realizations": 1,
    "weights": [1, 1.4],
    "losses": [0.5],
    "batch_width": 2,
    "theory": {"weights": [1, 2], "losses": [0, 0.5]},
    "examples": {"weight": 1, "loss": 0.5},
    "cross_check": {"points": 0},
    "stability": {"enabled": False},
    "figures": {"dpi": 50},
}
SHIPPED_CIRCUIT = {
    "study": "tiny",
    "engine": "fast",
    "realizations": 1,
    "losses": [0.5],
    "scenarios": ["none"],
    "network.circuit": "jiang2024",
    "simulation.duration": 200,
    "perturbation.time": 50,
}
RUNS = "results/tiny/tables/runs.parquet"
SOURCES = ("Snakefile", "config", "envs", "profiles", "slurm", "src", "workflow")


def copy_checkout(target, *more):
    target.mkdir(parents=True, exist_ok=True)
    for name in (*SOURCES, *more):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, target / name)
    return target


def execute(command, folder, fails=False, **options):
    """The combined output of a command that must succeed, or fail."""
    variables = {k: v for k, v in os.environ.items() if k != "SNAKEMAKE_PROFILE"}
    command, variables = list(map(str, command)), variables | options.pop("variables", {})
    if command[:3] == [sys.executable, "-m", "snakemake"] and options.pop("fork", not options):
        code, screen = forking.snakemake(command[3:], folder, variables)
    else:
        options |= {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "timeout": 900}
        done = subprocess.run(command, cwd=folder, env=variables, text=True, **options)
        code, screen = done.returncode, done.stdout
    assert (code != 0) == fails, screen[-6000:]
    return screen


def example(number, page="extending.md"):
    return re.findall(r"```snakemake\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)[number]


def full_log(screen):
    return Path(re.findall(r"Complete log\(s\): (.*)", screen)[-1]).read_text()


def outputs_in(log):
    """The files of the jobs that Snakemake lists, within the study's folder."""
    lines = re.findall(r"^    output: results/[^/]+/([^,\n]+)", log, re.MULTILINE)
    return set(lines)


def within_study(paths):
    return {path.removeprefix("results/tiny/") for path in paths}


@dataclass
class Project:
    folder: Path
    checkout: Path = ROOT

    def configure(self, *changes):
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "study.yaml").write_text(yaml.safe_dump(merge([TINY, *changes])))
        return self

    def command(self, *arguments):
        snakemake = [sys.executable, "-m", "snakemake", f"--snakefile={self.checkout}/Snakefile"]
        return [*snakemake, "--executor=local", "--configfile=study.yaml", "--cores=1", *arguments]

    def run(self, *arguments, **options):
        variables = {} if self.checkout == ROOT else {"PYTHONPATH": str(self.checkout / "src")}
        return execute(self.command(*arguments), self.folder, variables=variables, **options)

    def made(self, *arguments):
        """The outputs of the jobs that ran, which only the full log lists."""
        return outputs_in(full_log(self.run(*arguments)))

    def planned(self, *arguments):
        return outputs_in(self.run("--dry-run", *arguments))

    def plan(self, *names):
        config = yaml.safe_load((self.folder / "study.yaml").read_text())
        return Plan(self.folder, config, named=[f"results/tiny/{name}" for name in names])

    def due(self, *names):
        """What the plan would make, without Snakemake. Names are within the study's folder."""
        return within_study(self.plan(*names).due())

    def make(self, *names):
        """Make these files in this process, and return all that had to be made for them."""
        return within_study(self.plan(*names).run())

    def path(self, name):
        return self.folder / "results/tiny" / name

    def table(self, name):
        return pd.read_parquet(self.path(f"tables/{name}.parquet"))

    def copy_to(self, folder):
        """As results come back from a cluster: with new dates, and without .snakemake/."""
        ignored = shutil.ignore_patterns(".snakemake")
        shutil.copytree(self.folder, folder, ignore=ignored, copy_function=shutil.copy)
        return Project(folder)
