"""Adds up the processor time that a process spends in the kernels.

These are the main loops of the fast engine and of the Lyapunov exponent, and NEST's Simulate.
Sorting synapses and measuring count as outside them, compiled or not.
"""

import atexit
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

KERNELS = ("advance", "carry")
seconds = 0.0


def timed(function: Callable[..., None], *arguments: Any) -> None:
    global seconds
    start = time.thread_time()
    function(*arguments)
    seconds += time.thread_time() - start


def watch_compiled(jit: Any) -> None:
    plain = jit.Compiled.bound

    def bound(self: Any, *arguments: Any) -> Callable[[], None]:
        call = plain(self, *arguments)
        return partial(timed, call) if self._name.endswith(KERNELS) else call

    jit.Compiled.bound = bound


def watch_nest(library: Any) -> None:
    library.simulate = partial(timed, library.simulate)


class OnImport:
    """Watches each module once it is imported, so that a job imports no more than it would."""

    @staticmethod
    def find_spec(name: str, path: Any, _: Any = None) -> ModuleSpec | None:
        watch = {
            "synloss.engines.compiling.jit": watch_compiled,
            "synloss.engines.nest.library": watch_nest,
        }.get(name)
        if not watch:
            return None
        spec = PathFinder.find_spec(name, path)
        execute = spec.loader.exec_module

        def execute_and_watch(module: Any) -> None:
            execute(module)
            watch(module)

        spec.loader.exec_module = execute_and_watch
        return spec


def start(log: str) -> None:
    """Before synloss is imported: let this process add its seconds to a file when it ends."""

    def write() -> None:
        with Path(log).open("a") as file:
            print(seconds, file=file)

    sys.meta_path.insert(0, OnImport)
    atexit.register(write)
    # A job's fork ends before the handlers that it has inherited.
    os.register_at_fork(after_in_child=partial(atexit.register, write))
