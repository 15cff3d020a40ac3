"""The frame around every script: recipe, checked inputs, log and readable failures."""

from __future__ import annotations

import gc
import sys
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from synloss.errors import StorageError, SynlossError
from synloss.recipe import Recipe
from synloss.storage.files import File, write_failure
from synloss.storage.metadata import read_recipe

if TYPE_CHECKING:
    from synloss.settings import Settings


class Job:
    def __init__(self, recipe: Recipe, log: File) -> None:
        self.recipe = recipe
        self.point = recipe.point
        self.settings: Settings = recipe.declared_settings()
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
            yield weight


@contextmanager
def running(recipe: str, inputs: Iterable[File], log: File) -> Iterator[Job]:
    gc.set_threshold(100_000)  # imports make many objects, and none of them is garbage
    job = Job(Recipe.from_json(recipe), log)
    try:
        job.log(f"{job.recipe.stage} starts")
        for path in inputs:
            _check_input(job.recipe, path)
        yield job
        job.log("done")
        gc.freeze()  # spares the collections at exit
    except Exception as error:
        expected = isinstance(error, SynlossError)
        message = str(error) if expected else traceback.format_exc()
        with suppress(StorageError):
            job.log(message)
        sys.exit(f"synloss: {message}")


def _check_input(recipe: Recipe, path: File) -> None:
    """The planner has checked this, but flags such as --allowed-rules can overrule it."""
    if conflicts := recipe.conflicts_with(read_recipe(path)):
        raise StorageError(
            f"{path} is outdated: it was made with another {', '.join(conflicts)}. "
            "Run the workflow again without limiting its rules, which renews it."
        )
