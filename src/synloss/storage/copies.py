"""Lets a job copy results from the files of a similar job, where they are the same.

- Where the limit does not bind, a run of the scenario `limited` has the factor of `unlimited`, and
  so the same spikes, twin and exponent.
- The calibrations of all losses count the spikes of the same intact runs.

Those files are no inputs of the job, or Snakemake would make them again after `keep_spikes: false`.
So if one is missing, outdated or damaged, the job does the work itself.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from synloss.errors import StorageError
from synloss.network.spikes import RecordedRun, Twins
from synloss.settings.scenarios import CAPPED
from synloss.storage.job import Job
from synloss.storage.metadata import read_recipe
from synloss.storage.recipe import Recipe
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import read_rows

Notes = Mapping[str, Any]
Result = TypeVar("Result")
_DECISIVE = ("scale", "factors", "arithmetic")  # the notes that decide a run, beside its recipe


class Copies:
    """Each method returns a copy of one of the job's results, or None if there is none to copy."""

    def __init__(self, job: Job) -> None:
        self._job, self._paths = job, list(job.similar)  # of the spikes, and last of the output

    def run(self, weight: float, notes: Notes) -> RecordedRun | None:
        def copy() -> RecordedRun:
            equal = self._spikes.run(weight)
            own = {**notes, "states": equal.notes["states"]}
            return RecordedRun(weight, own, equal.spikes().until)

        return self._if_equal(weight, notes, copy)

    def twins(self, run: RecordedRun) -> Twins | None:
        return self._if_equal(run.weight, run.notes, lambda: self._twins.twins(run.weight))

    def row(self, run: RecordedRun) -> Notes | None:
        return self._if_equal(run.weight, run.notes, lambda: self._rows[run.weight])

    def intact_count(self, weight: float) -> int | None:
        with suppress(StorageError):
            return self._rows[weight]["target_count"] if self._are_current else None
        return None

    def _if_equal(self, weight: float, notes: Notes, copy: Callable[[], Result]) -> Result | None:
        if notes["calibration"] == CAPPED or not self._are_current:
            return None
        with suppress(StorageError):
            theirs = self._spikes.run(weight).notes
            if all(notes.get(key) == theirs.get(key) for key in _DECISIVE):
                result = copy()
                self._job.log("copied from the scenario unlimited, which has the same factor")
                return result
        return None

    @cached_property
    def _are_current(self) -> bool:
        """Whether the files have their planned recipes, and the output is of these very spikes."""
        with suppress(StorageError, OSError):
            dates = [Path(path).stat().st_mtime for path in self._paths]
            changes = [
                Recipe.from_json(planned).changes_since(read_recipe(path))
                for path, planned in self._job.similar.items()
            ]
            return bool(dates) and dates == sorted(dates) and not any(changes)
        return False

    @cached_property
    def _spikes(self) -> SpikeFile:
        return SpikeFile(self._paths[0])

    @cached_property
    def _twins(self) -> SpikeFile:
        return SpikeFile(self._paths[-1])

    @cached_property
    def _rows(self) -> dict[float, Notes]:
        return {row["weight"]: row for row in read_rows(self._paths[-1:])}
