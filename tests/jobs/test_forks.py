"""Scripts that start as forks must act as if each had a Python of its own."""

import signal
import sys
from subprocess import CalledProcessError

import pytest
from project import Project, execute

from synloss.jobs.forks import ForkServer

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux starts jobs as forks")


@pytest.fixture
def run(tmp_path, monkeypatch):
    def run(text):
        (tmp_path / "script.py").write_text(text)
        server.run("script.py")

    monkeypatch.chdir(tmp_path)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # as in a terminal
    server = ForkServer()
    signal.signal(signal.SIGINT, before)
    yield run
    server.close()


def test_scripts_share_neither_state_nor_random_numbers(run, tmp_path):
    script = """
import atexit, os, sys, numpy
assert __name__ == "__main__" and "synloss" not in sys.modules and not hasattr(numpy, "mark")
assert len(os.listdir(f"/proc/{os.getppid()}/task")) == 1
numpy.mark = numpy.random.rand()
atexit.register(lambda: print(numpy.mark, file=open("drawn", "a"), flush=True))
"""
    run(script)
    run(script)
    assert len(set((tmp_path / "drawn").read_text().split())) == 2


@pytest.mark.parametrize(
    ("script", "code"),
    [
        ("1 / 0", 1),
        ("raise SystemExit(3)", 3),
        ("import os; os.kill(os.getpid(), 9)", -9),
        ("import os, time; os.kill(os.getppid(), 2); os.kill(os.getpid(), 2); time.sleep(9)", -2),
    ],
)
def test_a_failure_is_reported_and_the_next_script_runs(run, script, code):
    with pytest.raises(CalledProcessError) as failure:
        run(script)
    assert failure.value.returncode == code
    run("")


def test_a_script_whose_server_is_gone_has_failed(run):
    for script in ("import os; os.kill(os.getppid(), 9)", ""):
        with pytest.raises(CalledProcessError):
            run(script)


def test_the_jobs_of_a_local_run_import_numpy_once(tmp_path):
    project, counts = Project(tmp_path).configure(), "counts/intact/r0/loss0/J0-2"
    command = project.command(f"results/tiny/{counts}.parquet")
    log = execute(command, tmp_path, variables={"PYTHONPROFILEIMPORTTIME": "1"}, fork=False)
    imported = [line.split("|")[-1].strip() for line in log.splitlines()]
    assert imported.count("synloss.jobs.storage.job") == 2
    assert imported.count("numpy.linalg") == 2  # by Snakemake, and by the server
    assert float(project.path(f"benchmarks/{counts}.tsv").read_text().split("\n")[1].split()[0]) > 0


def test_a_script_keeps_its_output_its_threads_and_its_exit_handlers(tmp_path, capfd):
    (script := tmp_path / "script.py").write_text(
        "import atexit, threading\n"
        "atexit.register(print, 'handler', end='')\n"
        "threading.Timer(0.1, print, ['thread']).start()\n"
    )
    ForkServer().run(str(script))
    assert capfd.readouterr().out == "thread\nhandler"
