# Changes to Snakemake's behaviour for which it has no switch. None of them decides that a job must
# run. Where a later Snakemake differs, each has no effect, and its comment says what follows.

import re
import zlib
from collections import defaultdict
from contextlib import nullcontext, suppress

from snakemake.io import flag

from synloss.jobs.forks import ForkServer
from synloss.jobs.limits import usable_bytes

OWN_ENVIRONMENT = ("conda_env", "container_img", "env_modules", "shadow_dir")
FOR_TABLES_AND_FIGURES = ("pandas", "scipy.optimize", "matplotlib.backends.backend_pdf")


def ignore_timestamps(path):
    """Return an input with a flag that keeps Snakemake from rerunning its job because of dates.

    If the flag has no effect, jobs rerun without need. ancient() would not do: it leaves the
    script's date in play, and it stops cascades, which hides the outdated jobs behind them.
    """
    return flag(path, "checkpoint_target")


def survive_interruptions():
    """Let the same command resume a killed run, and let queued jobs outlive the config files."""
    given = workflow.config_settings
    with suppress(AttributeError):
        # Without this, Snakemake asks for --rerun-incomplete.
        workflow.dag_settings.force_incomplete = True
        # A queued job opens them before it reads any Snakefile. Without copies, they must stay.
        given.configfiles = [
            frozen_copy(path.read_bytes(), SCRATCH / path.name).absolute()
            for path in given.configfiles
        ]


def lift_default_rate_limit():
    """Unset --max-jobs-per-timespan if it has its default, which no flag can do.

    With any limit, each finished job leaves a timer that keeps waking the scheduler.
    If this has no effect, studies of thousands of jobs run slower.
    """
    with suppress(AttributeError):
        limit = workflow.scheduling_settings.max_jobs_per_timespan
        if (limit.max_jobs, limit.timespan) == (100, 1):
            workflow.scheduling_settings.max_jobs_per_timespan = None


def limit_local_memory():
    """Let a local run start no more jobs than fit, as --resources mem_mb would if it were given.

    If this has no effect, only --cores limits the jobs.
    """
    with suppress(AttributeError):
        if workflow.local_exec and not workflow.dryrun:
            if workflow.global_resources.get("mem_mb").value is None:
                workflow.register_resource("mem_mb", usable_bytes() // 10**6)


def fork_local_jobs():
    """Start our scripts as forks, which spares each 0.15 to 0.8 s. That is safe on Linux only.

    If this has no effect, each starts in a new Python, as it does on a cluster's nodes.
    """

    def execute_script(script, fname, edit=False):
        is_ours = Path(str(script.path)).resolve().is_relative_to(HOME.resolve() / "workflow")
        if not is_ours or script.threads > 1 or any(map(vars(script).get, OWN_ENVIRONMENT)):
            return in_new_python(script, fname, edit)
        # Tables and figures have no benchmark. Other jobs may run the user's code, and with pandas
        # their forks would share the state of numpy.random.
        record = script.bench_record
        libraries = () if record else FOR_TABLES_AND_FIGURES
        try:
            server = idle[libraries].pop()
        except IndexError:
            server = ForkServer(*libraries)
        with benchmarked(server.process.pid, record) if record else nullcontext():
            server.run(fname)
        idle[libraries].append(server)

    with suppress(ImportError, AttributeError):
        from snakemake.benchmark import benchmarked
        from snakemake.script import PythonScript

        idle, in_new_python = defaultdict(list), PythonScript.execute_script
        if sys.platform == "linux":
            PythonScript.execute_script = execute_script


def shell_safe_python():
    """Return a path to Python without spaces and the like, as Snakemake does not quote it."""
    python, prefix = Path(sys.executable), Path(sys.prefix)
    if re.fullmatch(r"[\w@%+=:,./-]+", sys.executable) or not python.is_relative_to(prefix):
        return sys.executable
    link = Path(".snakemake", f"env-{zlib.crc32(os.fsencode(prefix)):x}")
    link.parent.mkdir(exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(prefix)
    return str(link / python.relative_to(prefix))


sys.executable = shell_safe_python()
