"""Needs the private cluster that tests/with_slurm.sh starts."""

import os
import re
import shutil
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
import yaml
from project import RUNS, SHIPPED_CIRCUIT, Project, copy_checkout, execute
from test_atlas_stage import TABLE, study_in

pytestmark = pytest.mark.slurm
BIN = Path(sys.executable).parent
SPIKES = "results/tiny/spikes/intact/r0/loss0/J0-2.parquet"
# A user's own profile, which asks for sacct on this cluster without accounting.
OWN_PROFILE = """
executor: slurm
jobs: 2
slurm-status-command: sacct
slurm-init-seconds-before-status-checks: 1
"""
NEW_STAGES = ["follow_course", "simulate_task", "score_task"]
FORGETFUL = '$REAL "$@" | grep -E "PENDING|RUNNING"; exit 0'


@pytest.fixture(autouse=True)
def _only_on_the_private_cluster(tmp_path):
    name = os.environ.get("SYNLOSS_TEST_CLUSTER")
    if not name:
        pytest.fail("These tests submit jobs, so they run only under `make test-slurm`.")
    assert re.search(
        rf"ClusterName\s+= {name}\n", execute(["scontrol", "show", "config"], tmp_path)
    )


def listing(folder, *options):
    """Return squeue's lines, once SLURM has finished tidying up after the jobs."""
    for _ in range(120):
        text = execute(["squeue", "--states=all", "--noheader", *options], folder)
        if "COMPLETING" not in text:
            break
        time.sleep(0.5)
    return text.splitlines()


def jobs(folder):
    return [line.split("|") for line in listing(folder, "--format=%k|%P|%T|%m|%l")]


def test_a_study_on_the_cluster_equals_a_local_one(empty, tmp_path):
    change = {"scenarios": ["limited"], "course": {"years": 0.3, "window": 100}}
    change["task"] = {"steps": 150, "losses": [0]}
    cluster = Project(copy_checkout(tmp_path / "my clone")).configure(change)
    tables = [f"results/tiny/tables/{name}.parquet" for name in ("summary", "course", "tasks")]
    command = [BIN / "snakemake", *tables, "--profile", "slurm", "--configfile", "study.yaml"]
    execute([*command, "--slurm-init-seconds-before-status-checks=1"], cluster.folder)
    empty.configure(change).run(*tables)
    for name in ("runs", "summary", "course", "tasks"):
        pd.testing.assert_frame_equal(cluster.table(name), empty.table(name), check_exact=True)
    submitted = [job for job in jobs(tmp_path) if job[1] == "main"]
    rules = [re.match(r"rule_(\w+?)_wildcards", job[0])[1] for job in submitted]
    assert sorted(rules) == sorted(
        ["calibrate", "count_spikes", *["simulate", "simulate_twin", "analyse"] * 2, *NEW_STAGES]
    )
    assert {tuple(job[2:]) for job in submitted} == {
        ("COMPLETED", m, "6:00") for m in ("701M", "702M", "703M")
    }


def test_synloss_run_finds_the_profile_and_takes_a_partition_a_sweep_and_a_circuit(empty):
    config = SHIPPED_CIRCUIT | {"sweep": {"seed": [5, 6], "stimulus.frequency": [40]}}
    (empty.folder / "study.yaml").write_text(yaml.safe_dump(config))
    folder = "sweep/seed~6/stimulus.frequency~40"
    target = RUNS.replace("tables/runs", f"{folder}/spikes/intact/r0/loss0/J0.5")
    options = ["--profile=slurm", "--default-resources", "slurm_partition=other"]
    options += ["--slurm-init-seconds-before-status-checks=1"]
    execute([BIN / "synloss", "run", target, "--configfile=study.yaml", *options], empty.folder)
    assert len(pd.read_parquet(empty.folder / target)) > 100
    assert [job[2] for job in jobs(empty.folder) if job[1] == "other"] == ["COMPLETED"]


def test_an_atlas_on_the_cluster_equals_a_local_one(tmp_path):
    cluster, local = (study_in(tmp_path / name) for name in ("cluster", "local"))
    options = ["--profile=slurm", "--default-resources", "slurm_partition=faults"]
    options += ["--slurm-init-seconds-before-status-checks=1", "--configfile=study.yaml"]
    screen = execute([BIN / "synloss", "run", f"results/tiny/{TABLE}", *options], cluster.folder)
    local.make(TABLE)
    pd.testing.assert_frame_equal(cluster.table("atlas"), local.table("atlas"), check_exact=True)
    assert states(screen, tmp_path) == ["COMPLETED"] * 3  # the circuits, and two probes


def wrap(project, program, script):
    """Put a shell script in place of a SLURM command, which the script can call as $REAL."""
    path = project.folder / "bin" / program
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\nREAL={shutil.which(program)}\n{script}\n")
    path.chmod(0o755)


def submit(project, *options, partition="faults", patience=600, path=None, fails=False):
    """Return the screen output of a run that needs one job, under a user's own profile."""
    (project.folder / "own").mkdir(exist_ok=True)
    (project.folder / "own/config.yaml").write_text(OWN_PROFILE)
    command = [BIN / "synloss", "run", SPIKES, "--configfile=study.yaml", "--profile=own", *options]
    command += ["--default-resources", f"slurm_partition={partition}"]
    variables = {
        "PATH": f"{project.folder}/bin:{path or os.environ['PATH']}",
        "SYNLOSS_SLURM_PATIENCE": str(patience),
    }
    # A run that hangs is killed, and then lacks the message that its test looks for.
    limit = [shutil.which("timeout"), "--signal=KILL", "180"]
    return execute([*limit, *command], project.folder, fails=fails, variables=variables)


def states(screen, folder):
    """Return the states of a run's jobs, in the order of submission."""
    name = re.search(r"SLURM run ID: (\S+)", screen)[1]
    return listing(folder, f"--name={name}", "--sort=i", "--format=%T")


def test_a_run_survives_an_outage_of_squeue(empty):
    wrap(empty, "squeue", 'echo >>calls; [ $(wc -l <calls) -gt 5 ] && exec $REAL "$@"')
    screen = submit(empty)
    assert screen.count("SLURM does not answer") == 1
    assert states(screen, empty.folder) == ["COMPLETED"] and (empty.folder / SPIKES).exists()


def test_a_long_outage_stops_the_run_and_the_same_command_keeps_what_was_finished(empty):
    # It answers until the job has ended, so that the run never learns of that.
    script = '$REAL "$@" | grep -E "PENDING|RUNNING" || { echo "No contact" >&2; exit 1; }'
    wrap(empty, "squeue", script)
    screen = submit(empty, patience=2, fails=True)
    assert re.search(r"squeue has failed for \d+ s, so the run stops \(No contact", screen)
    assert "repeat your command" in screen and "Traceback" not in screen
    (empty.folder / "bin/squeue").unlink()
    assert "Nothing to be done" in submit(empty) and (empty.folder / SPIKES).exists()


def test_a_run_that_stops_cancels_its_jobs(empty):
    wrap(empty, "sbatch", 'exec $REAL --hold "$@"')
    wrap(empty, "squeue", "exit 1")
    screen = submit(empty, patience=2, fails=True)
    assert "The jobs were cancelled" in screen and states(screen, empty.folder) == ["CANCELLED"]


def test_a_finished_job_counts_though_squeue_forgets_it_and_there_is_no_sacct(empty, tmp_path):
    programs = tmp_path / "programs"
    programs.mkdir()
    for program in Path(shutil.which("sacct")).parent.iterdir():
        if program.name != "sacct":
            (programs / program.name).symlink_to(program)
    wrap(empty, "squeue", FORGETFUL)
    screen = submit(empty, path=programs)
    assert states(screen, empty.folder) == ["COMPLETED"] and (empty.folder / SPIKES).exists()
    assert not list(empty.folder.glob(".snakemake/slurm_logs/**/*.log"))


def test_a_lost_job_fails_though_an_outdated_output_is_there_and_the_run_resumes(empty):
    empty.run(SPIKES)
    outdated = (empty.folder / SPIKES).read_bytes()
    empty.configure({"network": {"g": 5}})
    wrap(empty, "sbatch", 'id=$($REAL --hold "$@") && scancel $id && echo $id')
    wrap(empty, "squeue", FORGETFUL)
    screen = submit(empty, patience=2, fails=True)
    assert re.search(r"SLURM job \d+ is no longer listed by squeue, and did not finish", screen)
    (empty.folder / "bin/sbatch").unlink()
    submit(empty)
    assert (empty.folder / SPIKES).read_bytes() != outdated


def test_a_job_that_cannot_start_is_cancelled_and_tried_again_before_the_run_stops(empty):
    screen = submit(empty, "--retries=1", partition="short", patience=2, fails=True)
    assert "cannot start: PartitionTimeLimit" in screen
    assert states(screen, empty.folder) == ["CANCELLED"] * 2


def test_a_job_with_more_memory_than_the_partition_allows_is_cancelled(empty):
    execute(["scontrol", "create", "PartitionName=small", "Nodes=ALL", "MaxMemPerNode=50"], "/")
    screen = submit(empty, partition="small", patience=2, fails=True)
    assert "cannot start: MaxMemPerLimit" in screen
    assert states(screen, empty.folder) == ["CANCELLED"]


def test_the_next_attempt_avoids_a_node_that_failed(empty):
    # The node goes down under the first job. It is the only one, so SLURM refuses the second.
    script = """echo "$@" >>calls; id=$($REAL --no-requeue "$@") || exit
    until node=$(squeue --noheader --jobs=$id --format=%N); [ "$node" ]; do sleep 0.1; done
    scontrol update NodeName=$node State=DOWN Reason=test
    scontrol update NodeName=$node State=RESUME; echo $node >node; echo $id"""
    wrap(empty, "sbatch", script)
    screen = submit(empty, "--retries=1", patience=2, fails=True)
    assert states(screen, empty.folder)[0] == "NODE_FAIL"
    excluded = re.findall(r"--exclude=(\S+)", (empty.folder / "calls").read_text())
    assert excluded == (empty.folder / "node").read_text().split()
