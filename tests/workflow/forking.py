"""Starts the real Snakemake in a fork of a process that has already imported it.

Importing it takes half the time of a short run. All of synloss is still imported anew.
"""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["snakemake.cli", "pyarrow.parquet"])


def snakemake(arguments, folder, variables):
    """The exit code and the combined output."""
    with tempfile.NamedTemporaryFile() as screen:
        process = _CONTEXT.Process(target=_main, args=(arguments, folder, variables, screen.name))
        process.start()
        process.join(900)
        process.kill()
        return process.exitcode, Path(screen.name).read_text()


def _main(arguments, folder, variables, screen):
    from snakemake.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    sys.path[:0] = filter(None, [variables.get("PYTHONPATH")])
    sys.argv = ["snakemake", *arguments]
    file = os.open(screen, os.O_WRONLY | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(file, stream)
    main()
