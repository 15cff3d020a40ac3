# Changes to Snakemake itself, for which it has no switches.

from threading import Timer

from snakemake.jobs import Job
from snakemake.scheduling.job_scheduler import JobScheduler


async def no_date(job):
    return None


def wake_once(scheduler, delay):
    if pending := getattr(scheduler, "pending_wake", None):
        pending.cancel()
    scheduler.pending_wake = Timer(delay, scheduler._open_jobs.release)
    scheduler.pending_wake.start()


# Copying results shuffles their dates, which would trigger reruns. ancient() will not do: it also
# hides the outdated jobs that lie behind one that reruns.
Job.output_mintime = property(no_date)

# Each round of scheduling sets a timer for another, and each finished job starts one more such
# chain. After some hundred jobs the idle rounds would fill a core.
JobScheduler._schedule_reevalutation = wake_once
