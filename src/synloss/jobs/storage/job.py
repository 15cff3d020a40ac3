"""The frame around every script: its recipe, checked inputs, a log and readable failures."""

import gc
import json
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from synloss.errors import StorageError, SynlossError, point_name
from synloss.inputs.code.functions import planned_files
from synloss.jobs.storage.files import File, write_failure
from synloss.jobs.storage.metadata import read_recipe
from synloss.jobs.storage.recipe import Recipe
from synloss.jobs.storage.spike_files import SpikeFile
from synloss.jobs.storage.staleness import conflicts
from synloss.jobs.storage.table_files import read_frame, read_rows, write_csv, write_table
from synloss.model.builder import NetworkBuilder
from synloss.model.realization import StimulusMaker
from synloss.model.spikes import RecordedRun, Twins
from synloss.settings.scenarios import UNLIMITED, Condition


class RunningJob:
    """What a script needs to know, taken from the object `snakemake` that it is given."""

    def __init__(self, snakemake: Any) -> None:
        self.recipe = Recipe.from_stamp(json.loads(snakemake.params.recipe))
        self.settings, self.point = self.recipe.declared_settings(), self.recipe.point
        # The input `settings` only tells the scheduler whether the job is outdated.
        self.inputs = {key: [*paths] for key, paths in snakemake.input.items() if key != "settings"}
        self.outputs = list(snakemake.output)
        self.weight: float | None = None  # that is being worked on
        self._log, self._start = Path(snakemake.log[0]), time.monotonic()

    @property
    def condition(self) -> Condition:
        """Return the job's condition. A calibration has no scenario: it searches without limit."""
        return Condition(
            self.point.get("scenario", UNLIMITED), self.point["realization"], self.point["loss"]
        )

    def weights(self) -> Iterator[float]:
        """Yield the job's weights, and note each for the log and for messages."""
        for number, self.weight in enumerate(self.recipe.weights, 1):  # noqa: B020
            self.log(f"J = {self.weight:g} mV ({number} of {len(self.recipe.weights)})")
            yield self.weight
        self.weight = None

    def networks(self, stimulus: StimulusMaker | None = None) -> NetworkBuilder:
        return NetworkBuilder.at(self.settings, self.condition, stimulus)

    def runs(self) -> Iterator[RecordedRun]:
        """Yield the run at each weight, from the input `spikes`."""
        return map(SpikeFile(*self.inputs["spikes"]).run, self.weights())

    def twins(self, weight: float) -> Twins:
        """Return a run's twins from the input `twins`; none if they are switched off."""
        return self._twin_file.twins(weight) if self.inputs["twins"] else Twins()

    @cached_property
    def _twin_file(self) -> SpikeFile:
        return SpikeFile(*self.inputs["twins"])

    def table(self, name: str) -> Any:
        """Return all files of an input as one frame."""
        return read_frame(self.inputs[name])

    def tables(self) -> dict[str, Any]:
        """Return the `table` of each input that has files, by name."""
        return {name: self.table(name) for name, paths in self.inputs.items() if paths}

    def rows(self, name: str) -> list[dict[str, Any]]:
        """Return the rows of all files of an input, without importing pandas."""
        return read_rows(self.inputs[name])

    def trials(self) -> list[dict[str, Any]]:
        """Return the rows of the job's calibration or adaptation; none without homeostasis."""
        return self.rows("calibration") + self.rows("adaptation")

    def write(self, table: Any) -> None:
        """Write rows, or a frame, to the job's Parquet file. A second output gets it as CSV."""
        path, *csv = self.outputs
        if csv:
            write_csv(csv[0], table)
        write_table(path, table, self.recipe, *csv)

    def log(self, message: str) -> None:
        try:
            with self._log.open("ab", buffering=0) as file:  # the quickest way to open it
                file.write(f"{time.monotonic() - self._start:8.2f} s  {message}\n".encode())
        except OSError as error:
            raise write_failure(self._log, error) from None


@contextmanager
def running(snakemake: Any) -> Iterator[RunningJob]:
    """Give a script its RunningJob. If the script fails, log why and exit with that message."""
    # Or the processes of a user's multiprocessing.Pool would each run this script again.
    vars(sys.modules["__main__"]).pop("__file__", None)
    job = RunningJob(snakemake)
    try:
        job.log(f"{job.recipe.stage} starts")
        for path in chain(*job.inputs.values()):
            _check_input(job.recipe, path)
        with planned_files(job.recipe.code):
            yield job
        job.log("done")
        gc.freeze()  # spares the collections at exit
    except KeyboardInterrupt:
        sys.exit("synloss: Interrupted. The same command goes on from the jobs that have finished.")
    except Exception as error:
        expected = isinstance(error, SynlossError)
        message = str(error) if expected else traceback.format_exc()
        if job.weight is not None and not isinstance(error, StorageError):
            message = f"At {point_name(weight=job.weight, **job.point)}: {message}"
        with suppress(StorageError):
            job.log(message)
        sys.exit(f"synloss: {message}")


def _check_input(recipe: Recipe, path: File) -> None:
    """Refuse an outdated input. Planning does too, but --allowed-rules can overrule the plan."""
    if found := conflicts(recipe, read_recipe(path)):
        raise StorageError(
            f"{path} is outdated: it differs from the plan in {', '.join(found)}. "
            "Run the workflow again without limiting its rules, which renews it."
        )
