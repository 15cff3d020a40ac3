"""Decides from SLURM's queue which jobs have ended, and how long to wait when that is unclear."""

import math
import os
import re
import subprocess
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from synloss.errors import SettingsError, SynlossError

PATIENCE_VARIABLE = "SYNLOSS_SLURM_PATIENCE"
_DEFAULT_PATIENCE = 600.0  # s
_COMMAND_TIMEOUT = 60.0  # s

_FAILED = {"BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "OUT_OF_MEMORY", "TIMEOUT"}
# SLURM may still put such a job back in the queue, or give it a final state.
_UNSETTLED = {"COMPLETING", "NODE_FAIL", "PREEMPTED", "REVOKED"}
_HELD = {"REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT"}
# Reasons for pending that no waiting removes: the request alone breaks a limit, or SLURM has given
# the job up. PartitionNodeLimit is not one, as it can also mean that nodes are drained.
_CANNOT_START = re.compile(
    r"Partition(TimeLimit|Config)|Max\w+Per(Job|Node|Limit)|QOSMin|BadConstraints"
    r"|Invalid(Account|QOS)|(Account|QOS)NotAllowed|Reservation(Deleted|Invalid)"
    r"|DependencyNeverSatisfied|BurstBufferOperation|JobHoldMaxRequeue|requeued.held"
)


class SlurmError(SynlossError):
    """A SLURM command failed or did not answer."""


class JobFailedError(SynlossError):
    """A job has failed, or is given up."""


class Submission(NamedTuple):
    """A submitted job. It creates the file `receipt` as its last step, if all went well."""

    id: str
    receipt: Path


class Status(NamedTuple):
    """A job's state, such as PENDING, SLURM's reason for it, such as Priority, and its nodes."""

    state: str
    reason: str = ""
    nodes: str = ""


@dataclass
class Watch:
    """Follows the jobs called `name`. Nothing may stay unclear for more than `patience` seconds.

    `clusters` holds each value that was given to sbatch's --clusters, and "" for none.
    """

    name: str
    patience: float
    clusters: set[str] = field(default_factory=set)
    _silent_since: float | None = None
    _unclear_since: dict[Submission, float] = field(default_factory=dict)
    _known_delays: set[str] = field(default_factory=lambda: {"None", "Priority", "Resources"})

    def queue(self, now: float) -> dict[str, Status]:
        """Return the status of each listed job by its id. Raise SlurmError if squeue fails."""
        # --all includes hidden partitions.
        query = ["squeue", "--all", "--states=all", "--noheader", "--format=%i|%T|%N|%r"]
        try:
            listing = "\n".join(self._run(query, cluster) for cluster in sorted(self.clusters))
        except SlurmError:
            if self._silent_since is None:
                self._silent_since = now
            raise
        self._silent_since = None
        rows = re.findall(r"^ *(\d+)\|(\w+)\|(.*?)\|(.*)$", listing, re.MULTILINE)
        return {job_id: Status(state, why.strip(), nodes) for job_id, state, nodes, why in rows}

    def silence(self, now: float) -> float:
        """Return the seconds since squeue began to fail, or 0 if it last answered."""
        return 0.0 if self._silent_since is None else now - self._silent_since

    def new_delays(self, queue: dict[str, Status]) -> list[str]:
        """Return each unusual reason for which jobs may wait without a limit, once in a run."""
        waiting = (status for status in queue.values() if status.state == "PENDING")
        new = {status.reason for status in waiting if not _doubt(status)} - self._known_delays
        self._known_delays |= new
        return sorted(new)

    def has_finished(self, job: Submission, status: Status | None, now: float) -> bool:
        """Return True if the job ended well, and False if it is worth waiting for.

        `status` is None for a job that is not listed. Raise JobFailedError for a job that has
        failed, and for one that stays unclear for too long. That one is cancelled, so that it
        cannot run beside its next attempt.
        """
        since = self._unclear_since.pop(job, now)
        if status and status.state == "COMPLETED":
            return True
        if status and status.state in _FAILED:
            raise JobFailedError(f"SLURM job {job.id} ended as {status.state}.")
        if not (doubt := _doubt(status)):
            return False
        # Outputs would prove nothing: they may be left from earlier settings, or half written.
        if job.receipt.exists():
            return True
        if now - since < self.patience:
            self._unclear_since[job] = since
            return False
        self.cancel(job.id)
        raise JobFailedError(f"SLURM job {job.id} {doubt}")

    def cancel(self, *job_ids: str) -> str:
        """Cancel these jobs, or else all of the run's. If that fails, return what to do."""
        commands = []
        for cluster in sorted(self.clusters):
            try:
                self._run(["scancel", *job_ids], cluster)
            except SlurmError:
                commands.append(" ".join(["scancel", *self._selection(cluster)]))
        advice = f"Jobs may still be running. End them with `{'; '.join(commands)}`."
        return advice if commands else ""

    def _selection(self, cluster: str) -> list[str]:
        return [f"--name={self.name}", *([f"--clusters={cluster}"] if cluster else [])]

    def _run(self, command: list[str], cluster: str) -> str:
        """Return what a SLURM command prints about this run's jobs."""
        program, *arguments = command
        # A user's defaults, such as SQUEUE_PARTITION, would hide jobs.
        variables = {k: v for k, v in os.environ.items() if not re.match("SQUEUE_|SCANCEL_", k)}
        try:
            done = subprocess.run(
                [program, *self._selection(cluster), *arguments],
                env=variables,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                errors="replace",
                timeout=_COMMAND_TIMEOUT,
            )
        except subprocess.TimeoutExpired:
            raise SlurmError(f"{program} gave no answer within {_COMMAND_TIMEOUT:g} s") from None
        except OSError as error:
            raise SlurmError(f"{program} cannot be started: {error.strerror}") from None
        if done.returncode:
            raise SlurmError(done.stderr.strip() or f"{program} ended with code {done.returncode}")
        return done.stdout


def read_patience() -> float:
    """Return the seconds for which SLURM may leave something unclear, from the environment."""
    text = os.environ.get(PATIENCE_VARIABLE) or str(_DEFAULT_PATIENCE)
    with suppress(ValueError):
        if 1 <= float(text) < math.inf:
            return float(text)
    raise SettingsError(f"{PATIENCE_VARIABLE} is {text}. Allowed: a number of seconds, 1 or more.")


def refuse_arrays(rules: str | None) -> None:
    """Raise SettingsError if `rules`, the value of --slurm-array-jobs, asks for job arrays."""
    if rules:
        raise SettingsError(
            f"--slurm-array-jobs is {rules}. Allowed: leaving it out, also in your profile. "
            "In an array, a job that ends before the first one fails and loses its output. "
            "For fewer jobs, raise batch_width."
        )


def _doubt(status: Status | None) -> str:
    """Return why a job may never end, as the rest of a sentence; "" if it waits or runs."""
    if status is None:
        return (
            "is no longer listed by squeue, and did not finish. "
            "It may have been cancelled, or have run out of time or memory."
        )
    if status.state in _UNSETTLED | _HELD:
        return f"stays in the state {status.state}, and did not finish."
    if status.state == "PENDING" and _CANNOT_START.search(status.reason):
        return (
            f"cannot start: {status.reason}. Choose a partition and an account that allow it, "
            "or ask for less with --set-resources."
        )
    return ""
