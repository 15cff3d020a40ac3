# Makes a run on SLURM finish, or stop with a cause. Left alone, Snakemake's SLURM executor waits for
# ever once a status query fails or a job is not listed, and none of its switches bounds that.
#
# The subclass below overrides methods of Snakemake's public interface for executors. What relies on
# more is marked "Internal", with what follows where a later version differs.

import os
import shlex
import shutil
import time
from contextlib import suppress
from pathlib import Path

import snakemake_executor_plugin_slurm
from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from synloss.jobs import cluster

LONGEST_PAUSE = 60  # s between two looks at the queue; SLURM lists an ended job for 300 by default


class WatchfulExecutor(snakemake_executor_plugin_slurm.Executor):
    """Submits as the SLURM executor does, and follows the jobs with a synloss.jobs.cluster.Watch."""

    stopping = False

    def __post_init__(self):
        settings = self.workflow.executor_settings
        with readable_errors():
            cluster.refuse_arrays(settings.array_jobs)
            patience = cluster.read_patience()
        settings.status_command = None  # unused here, and it would bring advice to change it
        super().__post_init__()
        # Internal: run_uuid is the name of every job. Else: an error before any is submitted.
        self.watch, self.receipts = cluster.Watch(self.run_uuid, patience), {}
        # Internal: the set of nodes that sbatch is told to avoid. Else: the same error.
        self.avoid_nodes = self._failed_nodes.update

    def run_job(self, job):
        """Submit a job, unless the run stops: the executor's threads would go on even then."""
        if not self.stopping:
            super().run_job(job)
            if self.stopping:  # scancel may have overtaken this sbatch
                self.cancel_jobs([])

    def get_account_arg(self, job):
        """Internal: skips guessing an account with sacct. Else: no sacct, no submission."""
        if job.resources.get("slurm_account") or shutil.which("sacct"):
            return super().get_account_arg(job)
        return iter([""])

    def get_job_exec_suffix(self, job):
        """Return the command with which a job that went well leaves its receipt."""
        named = map(job.resources.get, ("cluster", "clusters", "slurm_cluster"))
        self.watch.clusters.add(str(next(filter(None, named), os.getenv("SBATCH_CLUSTERS", ""))))
        self.receipts[job] = Path(self.tmpdir, f"{job.jobid}.{job.attempt}.receipt")
        return f"(touch {shlex.quote(str(self.receipts[job]))} || true)"

    async def check_active_jobs(self, active_jobs):
        """Report the jobs that have ended, and yield the others."""
        waiting = self.still_waiting(active_jobs) if active_jobs else []
        pause = self.workflow.executor_settings.init_seconds_before_status_checks
        if waiting and len(waiting) == len(active_jobs):
            pause = max(pause, min(self.next_seconds_between_status_checks + pause, LONGEST_PAUSE))
        self.next_seconds_between_status_checks = pause
        for active in waiting:
            yield active

    def still_waiting(self, active_jobs):
        """Return the jobs to ask about again, after reporting the others."""
        now, waiting = time.monotonic(), []
        try:
            queue = self.watch.queue(now)
        except cluster.SlurmError as error:
            return active_jobs if self.outlast(error, self.watch.silence(now)) else []
        self.avoid_nodes(
            {status.nodes for status in queue.values() if status.state == "NODE_FAIL"} - {""}
        )
        for reason in self.watch.new_delays(queue):
            self.logger.warning(f"SLURM keeps jobs waiting ({reason}). The run waits with them.")
        for active in active_jobs:
            job = cluster.Submission(active.external_jobid, self.receipts[active.job])
            # Internal: the key of the job's log. Else: logs are neither named nor tidied.
            log = (active.aux or {}).get("slurm_logfile")
            try:
                finished = self.watch.has_finished(job, queue.get(job.id), now)
            except cluster.JobFailedError as error:
                self.report_job_error(active, msg=f"{error} ", aux_logs=[str(log)] if log else [])
                continue
            if not finished:
                waiting.append(active)
                continue
            self.report_job_success(active)
            if log and not self.workflow.executor_settings.keep_successful_logs:
                with suppress(OSError):
                    Path(log).unlink()
        return waiting

    def outlast(self, error, silence):
        """Return whether to go on after `silence` seconds without squeue. If not, stop the run."""
        if not silence:
            self.logger.warning(
                f"SLURM does not answer ({error}). Trying again for {self.watch.patience:g} s."
            )
        if silence < self.watch.patience:
            return True
        self.stopping = True
        jobs = self.watch.cancel() or "The jobs were cancelled."
        message = (
            f"squeue has failed for {silence:.0f} s, so the run stops ({error}).\n{jobs}\n"
            "When squeue works again, repeat your command: finished results are kept. "
            f"To wait longer, set {cluster.PATIENCE_VARIABLE} to a number of seconds."
        )
        self.workflow.scheduler.executor_error_callback(WorkflowError(message))
        return False

    def cancel_jobs(self, active_jobs):
        """Cancel by name, as `active_jobs` lacks the jobs that squeue is being asked about."""
        self.stopping = True
        if advice := self.watch.cancel():
            self.logger.warning(advice)


# Internal: Snakemake looks this class up after it has read the Snakefile, so it serves every profile
# and every importing workflow. Else: the plain executor runs, and can hang or accept job arrays.
if workflow.is_main_process:
    ExecutorPluginRegistry().get_plugin("slurm").executor = WatchfulExecutor
