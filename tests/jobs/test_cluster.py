"""What is made of SLURM's answers. Shell scripts stand in for its commands."""

import os
import re
import shutil
import signal

import pytest
import yaml
from helpers import ROOT
from project import Project, execute

from synloss.errors import SettingsError
from synloss.jobs.cluster import (
    JobFailedError,
    SlurmError,
    Status,
    Submission,
    Watch,
    read_patience,
)

BASH, SLEEP = shutil.which("bash"), shutil.which("sleep")
IMPORTER = f"""
module study:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: config

use rule * from study
"""
UNCLEAR = [
    (None, "no longer listed"),
    (Status("PREEMPTED"), "stays in the state PREEMPTED"),
    (Status("NODE_FAIL"), "stays in the state NODE_FAIL"),
    (Status("COMPLETING"), "stays in the state COMPLETING"),
    (Status("PENDING", "PartitionTimeLimit"), "cannot start: PartitionTimeLimit"),
    (Status("RESV_DEL_HOLD", "Reservation r was deleted"), "stays in the state RESV_DEL_HOLD"),
]


@pytest.fixture(autouse=True)
def stand_in(tmp_path, monkeypatch):
    """Return a function that writes a command. Nothing else is on PATH, so no real SLURM is."""
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder))

    def write(program, script):
        (folder / program).write_text(f"#!/bin/sh\n{script}\n")
        (folder / program).chmod(0o755)

    return write


@pytest.fixture
def watch():
    return Watch("run", patience=600, clusters={""})


@pytest.fixture
def job(tmp_path):
    return Submission("7", tmp_path / "receipt")


def test_a_completed_job_has_finished_before_its_receipt_is_visible(watch, job):
    assert watch.has_finished(job, Status("COMPLETED"), now=0)


@pytest.mark.parametrize("state", ["FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY"])
def test_a_failed_job_is_reported_at_once(watch, job, state):
    with pytest.raises(JobFailedError, match=f"job 7 ended as {state}"):
        watch.has_finished(job, Status(state), now=0)


def test_a_pending_job_is_given_up_only_for_a_reason_that_cannot_pass(watch, job):
    reasons = yaml.safe_load((ROOT / "tests/data/slurm_reasons.yaml").read_text())
    given_up = set()
    for reason in reasons["cannot start"] + reasons["may start"]:
        assert not watch.has_finished(job, Status("RUNNING"), now=0)
        try:
            assert not any(watch.has_finished(job, Status("PENDING", reason), t) for t in (0, 1e7))
        except JobFailedError:
            given_up.add(reason)
    assert given_up == set(reasons["cannot start"])


def test_an_unusual_reason_to_wait_is_told_once(watch):
    reasons = ["Priority", "PartitionNodeLimit", "PartitionNodeLimit", "MaxMemPerLimit"]
    queue = {str(number): Status("PENDING", reason) for number, reason in enumerate(reasons)}
    queue["9"] = Status("FAILED", "NonZeroExitCode")
    assert [watch.new_delays(queue) for _ in range(2)] == [["PartitionNodeLimit"], []]


@pytest.mark.parametrize(("status", "cause"), UNCLEAR)
def test_a_job_that_stays_unclear_is_cancelled_and_fails(watch, job, stand_in, status, cause):
    calls = job.receipt.with_name("calls")
    stand_in("scancel", f'echo "$@" >>"{calls}"')
    assert not any(watch.has_finished(job, status, now) for now in (0, 300, 599))
    with pytest.raises(JobFailedError, match=cause):
        watch.has_finished(job, status, now=600)
    assert calls.read_text() == "--name=run 7\n"


def test_an_unlisted_job_has_finished_once_its_receipt_is_there(watch, job):
    assert not watch.has_finished(job, None, now=0)
    job.receipt.touch()
    assert watch.has_finished(job, None, now=1000)


def test_patience_starts_anew_when_a_job_runs_again(watch, job):
    course = [(None, 0), (Status("RUNNING"), 500), (None, 1000), (None, 1500)]
    assert not any(watch.has_finished(job, status, now) for status, now in course)


def test_an_outage_is_timed_from_its_first_failure(watch, stand_in):
    for start in (0, 1000):
        stand_in("squeue", "echo no controller >&2; exit 1")
        for now in (start, start + 50):
            with pytest.raises(SlurmError, match="no controller"):
                watch.queue(now)
        assert watch.silence(start + 50) == 50
        stand_in("squeue", "")
        assert watch.queue(start + 60) == {} and watch.silence(start + 60) == 0


def test_a_missing_or_hanging_squeue_is_an_outage(watch, stand_in, monkeypatch):
    with pytest.raises(SlurmError, match="squeue cannot be started"):
        watch.queue(now=0)
    stand_in("squeue", f"exec {SLEEP} 600")
    monkeypatch.setattr("synloss.jobs.cluster._COMMAND_TIMEOUT", 0.1)
    with pytest.raises(SlurmError, match="squeue gave no answer"):
        watch.queue(now=0)


def test_every_cluster_is_asked_without_the_users_filters(watch, stand_in, monkeypatch):
    monkeypatch.setenv("SQUEUE_PARTITION", "elsewhere")
    watch.clusters.add("far")
    script = """[ -z "$SQUEUE_PARTITION" ] && case "$*" in
        *--clusters=far*) echo "CLUSTER: far"; echo "8|PENDING||Priority";;
        *) echo "7|RUNNING|n1|None";;
    esac"""
    stand_in("squeue", script)
    assert watch.queue(now=0) == {
        "7": Status("RUNNING", "None", "n1"),
        "8": Status("PENDING", "Priority"),
    }


def test_the_user_is_told_how_to_end_jobs_that_could_not_be_cancelled(watch, stand_in):
    stand_in("scancel", "exit 1")
    assert "`scancel --name=run`" in watch.cancel()
    stand_in("scancel", "")
    assert not watch.cancel()


@pytest.mark.parametrize("text", ["0", "-5", "nan", "inf", "10min"])
def test_patience_must_be_a_number_of_seconds(monkeypatch, text):
    monkeypatch.setenv("SYNLOSS_SLURM_PATIENCE", text)
    with pytest.raises(SettingsError, match=f"SYNLOSS_SLURM_PATIENCE is {text}. Allowed"):
        read_patience()


@pytest.mark.parametrize("imported", [False, True])
def test_job_arrays_are_refused_before_any_work(tmp_path, stand_in, imported):
    stand_in("bash", f'exec {BASH} "$@"')
    stand_in("which", "exit 1")  # the executor looks for sacct with it
    project = Project(tmp_path / "study").configure()
    options = ["--executor=slurm", "--jobs=2", "--slurm-array-jobs=simulate", "--no-hooks"]
    if imported:
        (project.folder / "Snakefile").write_text(IMPORTER)
        options += ["--snakefile=Snakefile"]
    command = project.command("results/tiny/tables/runs.parquet", *options)
    screen = execute(command, project.folder, fails=True)
    assert "--slurm-array-jobs is simulate. Allowed: leaving it out" in screen
    assert "Traceback" not in screen and not list(project.folder.glob("results/**/*.*"))
    assert not list(project.folder.glob(".snakemake/locks/*"))


def fail_on_slurm(folder, stand_in, *options, realizations=1):
    """Return the screen output of a failing run, whose process id is in the file `pid`."""
    stand_in("bash", f'exec {BASH} "$@"')
    stand_in("which", "exit 1")
    project = Project(folder).configure({"realizations": realizations})
    options += ("--executor=slurm", "--jobs=50", "--slurm-init-seconds-before-status-checks=1")
    options += ("--no-hooks", "--default-resources", "slurm_partition=main")
    spikes = [f"results/tiny/spikes/intact/r{r}/loss0/J0-2.parquet" for r in range(realizations)]

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        (folder / "pid").write_text(f"{os.getpid()}\n")

    command, variables = project.command(*spikes, *options), {"SYNLOSS_SLURM_PATIENCE": "1"}
    return execute(command, folder, fails=True, variables=variables, preexec_fn=as_in_a_terminal)


@pytest.mark.parametrize("cause", ["read pid <pid; kill -INT $pid", ":"], ids=["Ctrl-C", "outage"])
def test_a_run_that_stops_while_it_submits_leaves_no_job(tmp_path, stand_in, cause):
    # One job gets through. The other submissions reach the queue only after scancel has emptied it.
    script = f"""if (set -C; : >first) 2>/dev/null; then {cause}
        else until [ -e cancelled ] || [ $((n += 1)) = 1200 ]; do {SLEEP} 0.05; done
    fi
    echo $$ >>queue; echo $$ >>submitted; echo $$"""
    stand_in("sbatch", script)
    stand_in("scancel", ": >queue; : >cancelled")
    stand_in("squeue", "exit 1")
    screen = fail_on_slurm(tmp_path, stand_in, realizations=12)
    assert (tmp_path / "queue").read_text() == "" and "Traceback" not in screen
    assert len((tmp_path / "submitted").read_text().split()) <= 3  # the executor has two threads


def test_a_node_that_failed_gets_no_further_job(tmp_path, stand_in):
    stand_in("sbatch", 'echo "$@" >>calls; echo $$ >>queue; echo $$')
    stand_in("scancel", "")
    script = """set -- "NODE_FAIL|n3|NodeDown" "FAILED|n4|NonZeroExitCode" "FAILED|n5|TimeLimit"
    echo "0|PENDING||PartitionNodeLimit"
    while read id; do echo "$id|$1"; shift; done <queue"""
    stand_in("squeue", script)
    screen = fail_on_slurm(tmp_path, stand_in, "--retries=2", "--slurm-exclude-failed-nodes=n1")
    excluded = re.findall(r"--exclude=(\S+)", (tmp_path / "calls").read_text())
    assert [sorted(nodes.split(",")) for nodes in excluded] == [["n1"], *[["n1", "n3"]] * 2]
    assert screen.count("SLURM keeps jobs waiting (PartitionNodeLimit)") == 1
