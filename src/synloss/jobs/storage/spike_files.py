"""The spikes of a batch of runs in one Parquet file, at under 4 bytes a spike."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count, pairwise, starmap
from typing import Any

import numpy as np
import pyarrow as pa

from synloss.jobs.storage.columns import column_of
from synloss.jobs.storage.files import File, reading
from synloss.jobs.storage.metadata import create_parquet, open_parquet, stamp
from synloss.jobs.storage.recipe import Recipe
from synloss.model.spikes import RecordedRun, Spikes, Twins

_COLUMNS = {"weight": "float64", "perturbed": "bool", "time_ns": "int64", "neuron": "int32"}
_SCHEMA = pa.schema(pa.field(name, kind, nullable=False) for name, kind in _COLUMNS.items())
_RUNS_KEY = "synloss.runs"
_ROWS_PER_GROUP = 1 << 20
# ns. Times are stored as differences, and fastparquet silently misreads any of more than 28 bits.
_LONGEST_PAUSE = 1 << 28


def _row_groups(time_ns: np.ndarray) -> Iterator[slice]:
    """Yield the spikes of each row group. One starts after every long pause."""
    # A long pause spans a multiple of _LONGEST_PAUSE, so only the spikes after those are checked.
    end = time_ns[-1] + 1 if len(time_ns) else 0
    after = time_ns.searchsorted(np.arange(_LONGEST_PAUSE, end, _LONGEST_PAUSE))
    after_pauses = after[time_ns[after] - time_ns[after - 1] >= _LONGEST_PAUSE]
    borders = {*range(0, len(time_ns), _ROWS_PER_GROUP), *after_pauses.tolist(), len(time_ns)}
    return starmap(slice, pairwise(sorted(borders)))


@contextmanager
def write_spikes(path: File, recipe: Recipe) -> Iterator[Callable[..., None]]:
    """Yield a function that adds a run, with notes, to a new file. Each can be read alone."""
    runs, numbers = list[dict[str, Any]](), count()

    def add(weight: float, spikes: Spikes, perturbed: bool = False, **notes: Any) -> None:
        groups, time_ns = [], spikes.nanoseconds()
        for part in _row_groups(time_ns):
            size = len(time_ns[part])
            labels = np.full(size, float(weight)), np.full(size, perturbed)
            arrays = *labels, time_ns[part], spikes.neuron[part].astype(np.int32, copy=False)
            table = pa.Table.from_arrays(list(map(column_of, arrays)), schema=_SCHEMA)
            writer.write_table(table, size)
            groups.append(next(numbers))
        runs.append({"weight": weight, "perturbed": perturbed, "row_groups": groups, **notes})

    with create_parquet(
        path,
        _SCHEMA.with_metadata(stamp(recipe)),
        use_dictionary=False,  # which would take half as long again
        column_encoding=dict.fromkeys(["time_ns", "neuron"], "DELTA_BINARY_PACKED"),
        compression={"weight": "zstd", "perturbed": "zstd", "time_ns": "none", "neuron": "none"},
        write_statistics=False,
        write_batch_size=16_384,
        max_rows_per_page=_ROWS_PER_GROUP,
    ) as writer:
        yield add
        writer.add_key_value_metadata({_RUNS_KEY: json.dumps(runs)})


class SpikeFile:
    """A stored spike file, from which runs are read by their weight."""

    def __init__(self, path: File) -> None:
        self._path, self._file = path, open_parquet(path)
        with reading(path):
            runs = json.loads(self._file.metadata.metadata[_RUNS_KEY.encode()])
            self._runs = {(run["weight"], run["perturbed"]): run for run in runs}

    def run(self, weight: float) -> RecordedRun:
        """Return the unperturbed run at this weight. Its spikes are read when they are needed."""
        return RecordedRun(weight, self._runs[weight, False], partial(self.read, weight, False))

    def twins(self, weight: float) -> Twins:
        """Return what a file of twins holds at this weight."""
        keys = (weight, True), (weight, False)
        return Twins(*(self.read(*key) if key in self._runs else None for key in keys))

    def read(self, weight: float, perturbed: bool = False, until: float = np.inf) -> Spikes:
        """Return a run's spikes up to a time in ms, without decoding the rest."""
        pieces, rows = [], 4096 if until < np.inf else _ROWS_PER_GROUP
        with reading(self._path):
            groups, columns = self._runs[weight, perturbed]["row_groups"], ["time_ns", "neuron"]
            for batch in self._file.iter_batches(rows, groups, columns, use_threads=False):
                time_ns, neuron = batch.columns
                pieces.append(Spikes.from_nanoseconds(_view(time_ns, "i8"), _view(neuron, "i4")))
                if pieces[-1].time[-1] > until:
                    break
        return Spikes.joined(pieces).until(until)


def _view(column: pa.Array, kind: str) -> np.ndarray:
    """Return a column as an array, without a copy and without importing pandas."""
    return np.frombuffer(column.buffers()[1], kind, column.offset + len(column))[column.offset :]
