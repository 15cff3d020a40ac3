"""Runs a function in a Python of its own.

NEST has one kernel a process, which is not safe for threads and which the caller may be using.
Unlike multiprocessing, this works in notebooks, in pool workers and without a __main__ guard.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import cloudpickle

from synloss.errors import SynlossError

Result = TypeVar("Result")


def in_own_process(function: Callable[..., Result], *arguments: Any) -> Result:
    """Return function(*arguments), computed in a new process. Our own errors are raised here."""
    with tempfile.TemporaryDirectory(prefix="synloss") as folder:
        message = Path(folder, "message")  # not a pipe, as NEST prints to those
        # Unlike pickle, this takes a notebook's functions too.
        message.write_bytes(cloudpickle.dumps((function, arguments)))
        command = [sys.executable, "-P", "-m", __name__, str(message)]
        variables = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        variables["MPLBACKEND"] = "agg"  # NEST imports Matplotlib, which fails on Jupyter's
        done = subprocess.run(command, env=variables, stdin=subprocess.DEVNULL, capture_output=True)
        if done.returncode:
            said = done.stderr.decode(errors="replace")[-2000:]
            raise SynlossError(f"The simulator's process ended with code {done.returncode}. {said}")
        result, error = pickle.loads(message.read_bytes())
    if error is not None:
        raise error
    return result


def _answer(message: Path) -> None:
    """In the new process: replace the call in the file `message` with its result or error."""
    function, arguments = pickle.loads(message.read_bytes())
    try:
        message.write_bytes(pickle.dumps((function(*arguments), None)))
    except SynlossError as error:
        message.write_bytes(pickle.dumps((None, error)))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]))
