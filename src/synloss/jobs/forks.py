"""Runs Python scripts in forks of a server process, which has imported the large libraries once.

The server never imports synloss and never runs a script itself, so no job sees another's state.
"""

import atexit
import gc
import os
import runpy
import signal
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, Pipe

_LIBRARIES = ("snakemake.io", "numpy", "pyarrow.parquet", "llvmlite.binding", "matplotlib.mlab")
# The libraries start no threads, as in any job of one thread. A fork would lack them.
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in "OMP GOTO OPENBLAS MKL NUMEXPR".split()}
_ONE_THREAD["JE_ARROW_MALLOC_CONF"] = "background_thread:false"


class ForkServer:
    """A server for one script at a time. It ends with the process that has started it."""

    def __init__(self, *libraries: str) -> None:
        """`libraries` are imported besides those that every job needs."""
        self._line, theirs = Pipe()
        with theirs:
            command = [sys.executable, "-P", __file__, str(theirs.fileno()), *libraries]
            self.process = subprocess.Popen(
                command, env=os.environ | _ONE_THREAD, pass_fds=[theirs.fileno()]
            )
        atexit.register(self.close)

    def run(self, script: str) -> None:
        """Run a script. Raise CalledProcessError if it fails, or if the server is gone."""
        try:
            self._line.send(script)
            code = self._line.recv()
        except (EOFError, OSError):
            code = self.process.wait() or 1
        if code:
            raise subprocess.CalledProcessError(code, f"{sys.executable} {script}")

    def close(self) -> None:
        self._line.close()
        self.process.wait()


def _serve(line: Connection) -> str:
    """Fork for each script that is asked for, and send back its exit code. Only forks return."""
    # Ctrl-C is for the script. The server stays, to tell when that has ended.
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    with line, suppress(EOFError, ConnectionError):
        while script := line.recv():
            if not os.fork():
                signal.signal(signal.SIGINT, on_interrupt)
                return script
            line.send(os.waitstatus_to_exitcode(os.wait()[1]))
    sys.exit()


def _leave_at_once(finished: list[str]) -> None:
    """End a fork whose script went well. Taking the libraries apart would copy their memory."""
    if finished:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)


if __name__ == "__main__":
    finished: list[str] = []
    atexit.register(_leave_at_once, finished)  # as the first, so that it is called last
    for library in (*_LIBRARIES, *sys.argv[2:]):
        import_module(library)
    gc.freeze()  # or each fork's garbage collector would copy all their memory
    runpy.run_path(script := _serve(Connection(int(sys.argv[1]))), run_name="__main__")
    finished.append(script)
