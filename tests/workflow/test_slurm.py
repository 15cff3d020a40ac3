"""Needs the private cluster that tests/with_slurm.sh starts."""

import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from project import RUNS, Project, copy_checkout, execute

pytestmark = pytest.mark.slurm
BIN = Path(sys.executable).parent


@pytest.fixture(autouse=True)
def _only_on_the_private_cluster(tmp_path):
    name = os.environ.get("SYNLOSS_TEST_CLUSTER")
    if not name:
        pytest.fail("These tests submit jobs, so they run only under `make test-slurm`.")
    assert re.search(
        rf"ClusterName\s+= {name}\n", execute(["scontrol", "show", "config"], tmp_path)
    )


def jobs(folder):
    listing = execute(["squeue", "--states=all", "--noheader", "--format=%k|%P|%T|%m|%l"], folder)
    return [line.split("|") for line in listing.splitlines()]


def test_a_study_on_the_cluster_equals_a_local_one(empty, tmp_path):
    change = {"scenarios": ["limited"]}
    cluster = Project(copy_checkout(tmp_path / "my clone")).configure(change)
    summary = "results/tiny/tables/summary.parquet"
    command = [BIN / "snakemake", summary, "--profile", "slurm", "--configfile", "study.yaml"]
    execute([*command, "--slurm-init-seconds-before-status-checks=1"], cluster.folder)
    empty.configure(change).run(summary)
    for name in ("runs", "summary"):
        pd.testing.assert_frame_equal(cluster.table(name), empty.table(name), check_exact=True)
    submitted = [job for job in jobs(tmp_path) if job[1] == "main"]
    rules = [re.match(r"rule_(\w+?)_wildcards", job[0])[1] for job in submitted]
    assert sorted(rules) == sorted(
        ["calibrate", "count_spikes", *["simulate", "simulate_twin", "analyse"] * 2]
    )
    assert {tuple(job[2:]) for job in submitted} == {
        ("COMPLETED", m, "6:00") for m in ("701M", "702M")
    }


def test_synloss_run_finds_the_profile_and_takes_a_partition_and_a_sweep(empty):
    empty.configure({"sweep": {"network.g": [5, 6], "drive.rate": [800]}})
    folder = "sweep/drive.rate~800/network.g~6"
    target = RUNS.replace("tables/runs", f"{folder}/spikes/intact/r0/loss0/J0-2")
    options = ["--profile=slurm", "--default-resources", "slurm_partition=other"]
    execute([BIN / "synloss", "run", target, "--configfile=study.yaml", *options], empty.folder)
    assert len(pd.read_parquet(empty.folder / target)) > 100
    assert [job[2] for job in jobs(empty.folder) if job[1] == "other"] == ["COMPLETED"]
