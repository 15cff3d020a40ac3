"""`synloss run`, and the same flags under bare Snakemake."""

import json
import os
import pty
import subprocess
import sys
import tarfile
import termios

import pandas as pd
import pytest
from project import RUNS, Project, copy_checkout, execute

from synloss import SettingsError
from synloss.cli import snakemake_arguments
from synloss.jobs.flags import report_command

SYNLOSS = [sys.executable, "-c", "from synloss.cli import main; main()", "run"]


def test_repeated_flags_and_dotted_keys_merge_even_without_a_home(empty):
    (empty.folder / "more.json").write_text('{\n\t"weights":[1,4],"network.delay":2}')
    flags = ["--configfile", "study.yaml", "--config", "study=1.10", "--configfile=more.json"]
    flags += [
        "-C",
        "network.g=5",
        "--config",
        "network={density: 0.2}",
        "--",
        "results/1.10/tables/theory.parquet",
    ]
    home = {
        "HOME": str(empty.folder / "study.yaml/none"),
        "XDG_CACHE_HOME": "",
        "XDG_CONFIG_HOME": "",
    }
    log = execute([*SYNLOSS, *flags], empty.folder, variables=home)
    assert "Study 1.10 on engine fast" in log and "J = 1, 4 mV; loss = 0, 0.5;" in log
    (frozen,) = empty.folder.glob(".snakemake/synloss/*/settings.json")
    network = [
        json.loads(frozen.read_text())[f"network.{key}"] for key in ("density", "g", "delay")
    ]
    assert network == [0.2, 5, 2]


@pytest.mark.parametrize(
    "flags", [["--config", "study=g5", "--config", "seed=2"], ["--configfile", "study.yaml"]]
)
def test_bare_snakemake_refuses_to_drop_a_flag(empty, flags):
    assert f"{flags[0]} is given more than once" in empty.run("-n", *flags, fails=True)


def test_a_file_that_snakemake_cannot_read_gets_our_message(empty):
    (empty.folder / "long.yaml").write_text("seed: " + "7" * 5000)
    swallowed = execute([*SYNLOSS, "--configfile", "study.yaml", RUNS], empty.folder, fails=True)
    assert f"--configfile has {RUNS}. Allowed: config files, after any targets." in swallowed
    log = execute([*SYNLOSS, "--configfile=long.yaml"], empty.folder, fails=True)
    assert "seed is 777" in log and "too large" in log and "Traceback" not in log


@pytest.mark.parametrize(
    ("typed", "words"), [("J=1", "Did you mean weights"), ("fast", "key=value")]
)
def test_assignments_that_would_crash_snakemake_are_explained(typed, words):
    with pytest.raises(SettingsError, match=words):
        snakemake_arguments(["--config", typed])


def test_a_point_that_nest_cannot_follow_is_named(empty):
    empty.configure({"engine": "nest", "weights": [400], "batch_width": 0})
    log = empty.run("results/tiny/spikes/intact/r0/loss0/J400.parquet", fails=True)
    assert "At J = 400 mV, loss 0.0, realization 0, scenario intact: NEST gave up" in log
    assert "Traceback" not in log and "<TBD>" not in log


def test_an_archive_needs_no_conda(tmp_path):
    project = Project(copy_checkout(tmp_path), tmp_path).configure()
    for step in (["init"], ["add", "."]):
        execute(["git", *step], tmp_path)
    project.run("--archive=study.tar")
    with tarfile.open(tmp_path / "study.tar") as archive:
        assert {"Snakefile", "study.yaml", "envs/environment.yaml"} < set(archive.getnames())


def test_a_terminal_gets_one_progress_display(empty):
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    command = empty.command("results/tiny/tables/exponential_fit.parquet")
    subprocess.run(command, cwd=empty.folder, stdout=terminal, stderr=terminal, check=True)
    screen = os.read(reader, 65536).decode()
    os.close(reader), os.close(terminal)
    (display,) = (line for line in screen.split("\r\n") if " jobs in " in line)
    assert "0 of 1 jobs" in display and "\r100 % |" in display and "output:" not in screen


def test_the_parts_of_a_sweep_add_up():
    given = ["--config", "sweep.network.g=[5, 6]", "sweep.neuron.tau_m=[10]", "sweep={seed: [1]}"]
    sweep = json.loads(snakemake_arguments(given)[1].removeprefix("sweep="))
    assert sweep == {"network.g": ["5", "6"], "neuron.tau_m": ["10"], "seed": ["1"]}


@pytest.mark.slow
def test_a_cluttered_folder_and_jupyters_settings_break_nothing(empty):
    """With --directory, a signal.py, a matplotlibrc, and a measure that starts processes."""
    measure = """
import multiprocessing
def double(x): return 2 * x
def pooled(spikes, run):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(double, [run.weight])
"""
    (out := empty.folder / "out").mkdir()
    (empty.folder / "config").mkdir()
    empty.configure({"losses": [0], "weights": [1], "analysis.measures": "mine.py:pooled"})
    (empty.folder / "study.yaml").rename(empty.folder / "config/config.yaml")
    for folder in (empty.folder, out):
        (folder / "signal.py").write_text("raise SystemExit('hidden')")
    (out / "mine.py").write_text(measure)
    (out / "matplotlibrc").write_text("text.usetex: True")
    command = [*SYNLOSS, "results/tiny/figures/own_measures.png", "--directory", "out"]
    log = execute(
        [command[0], "-P", *command[1:]], empty.folder, variables={"MPLBACKEND": "absent"}
    )
    assert set(pd.read_parquet(out / "results/tiny/tables/runs.parquet").pooled) == {2}
    assert "has 3 of the study's" in log and "see tables/" not in log and "--report" not in log


def test_the_hint_for_the_report_keeps_the_directory():
    command = ["snakemake", "-d", "my out", "--cores=2", "--config", "seed=2"]
    assert "--directory 'my out' --report report.html --config" in report_command(command, "x")
