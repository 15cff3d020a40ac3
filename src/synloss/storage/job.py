"""The frame around every script: recipe, checked inputs, log and readable failures."""

from __future__ import annotations

import ctypes
import gc
import sys
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from synloss.errors import StorageError, SynlossError, point_name
from synloss.storage.files import File, write_failure
from synloss.storage.metadata import read_recipe
from synloss.storage.recipe import Recipe

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # as in malloc.h
_REUSED_BYTES = 1 << 25  # of one array, at most


class Job:
    def __init__(self, recipe: Recipe, inputs: Mapping[str, Any], log: File) -> None:
        self.recipe = recipe
        # The input `settings` only tells the scheduler whether the job is outdated.
        self.inputs = {name: list(paths) for name, paths in inputs.items() if name != "settings"}
        self.point = recipe.point
        self.settings: Settings = recipe.declared_settings()
        self.weight: float | None = None  # that is being worked on
        self._log = Path(log)
        self._start = time.monotonic()

    def log(self, message: str) -> None:
        try:
            with self._log.open("a", encoding="utf-8") as file:
                file.write(f"{time.monotonic() - self._start:8.2f} s  {message}\n")
        except OSError as error:
            raise write_failure(self._log, error) from None

    def weights(self) -> Iterator[float]:
        for number, weight in enumerate(self.recipe.weights, 1):
            self.log(f"J = {weight:g} mV ({number} of {len(self.recipe.weights)})")
            self.weight = weight
            yield weight
        self.weight = None


@contextmanager
def running(recipe: str, inputs: Mapping[str, Any], log: File) -> Iterator[Job]:
    _tune_memory()
    job = Job(Recipe.from_json(recipe), inputs, log)
    try:
        job.log(f"{job.recipe.stage} starts")
        for path in chain(*job.inputs.values()):
            _check_input(job.recipe, path)
        yield job
        job.log("done")
        gc.freeze()  # spares the collections at exit
    except Exception as error:
        expected = isinstance(error, SynlossError)
        message = str(error) if expected else traceback.format_exc()
        if job.weight is not None and not isinstance(error, StorageError):
            message = f"At {point_name(weight=job.weight, **job.point)}: {message}"
        with suppress(StorageError):
            job.log(message)
        sys.exit(f"synloss: {message}")


def _tune_memory() -> None:
    gc.set_threshold(100_000)  # imports make many objects, and none of them is garbage
    with suppress(AttributeError):  # not glibc
        # Each run's arrays can then reuse the pages of the last run's.
        ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 4 * _REUSED_BYTES)
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _REUSED_BYTES)


def _check_input(recipe: Recipe, path: File) -> None:
    """The planner has checked this, but flags such as --allowed-rules can overrule it."""
    if conflicts := recipe.conflicts_with(read_recipe(path)):
        raise StorageError(
            f"{path} is outdated: it was made with another {', '.join(conflicts)}. "
            "Run the workflow again without limiting its rules, which renews it."
        )
