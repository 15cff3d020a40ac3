"""Reads the units table of an NWB file."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from synloss.errors import SettingsError
from synloss.inputs.recordings.intervals import union
from synloss.inputs.recordings.recording import (
    QUALITY_COLUMNS,
    TYPE_COLUMNS,
    Floats,
    Recording,
    label_of,
    quality_of,
    refuse_too_many,
)


def read_nwb(path: Path) -> Recording:
    """Return the units of an NWB file, which is opened for reading only."""
    try:
        from pynwb import NWBHDF5IO
    except ImportError:
        raise SettingsError('NWB files need pynwb: `pip install ".[nwb]"` in a clone.') from None
    try:
        with warnings.catch_warnings(action="ignore"), NWBHDF5IO(path, "r") as file:
            return _recording(file.read())
    except SettingsError:
        raise
    except Exception as error:  # pynwb, hdmf and h5py each have their own
        raise SettingsError(f"it cannot be read as NWB: {error}") from None


def _recording(file: Any) -> Recording:
    units = _units_table(file)
    time, unit = _ragged(units["spike_times"])
    known = [name for name in units.colnames if name.lower() in (*TYPE_COLUMNS, *QUALITY_COLUMNS)]
    columns = {name.lower(): [*map(label_of, units[name][:])] for name in known}
    labels = [{name: cells[at] for name, cells in columns.items()} for at in range(len(units))]
    recording = Recording(time, unit, [*map(str, units.id[:])], labels)
    recording.gaps, epochs = _intervals(file.invalid_times), _intervals(file.epochs)
    recording.refuse_restarts(is_ordered=True)
    if "obs_intervals" in units.colnames and len(units["obs_intervals"].target.data):
        recording.spans, recording.span_units = _ragged(units["obs_intervals"])
    else:
        # Epochs that hold nearly all spikes tell when it was recorded. Others are mere labels.
        borders = union(epochs).ravel()
        if len(epochs) and (np.searchsorted(borders, time) % 2).sum() >= 0.99 * len(time):
            recording.spans = epochs
        if any(map(quality_of, labels)):  # a sorter's clusters: an empty one is no neuron
            kept = np.flatnonzero(np.bincount(unit, minlength=len(labels)))
            recording.unit = np.searchsorted(kept, unit).astype(np.int32)
            recording.names = [recording.names[number] for number in kept]
            recording.labels = [labels[number] for number in kept]
    if len(epochs) and "tags" in file.epochs.colnames:
        tags = [{label_of(tag).casefold() for tag in own} for own in file.epochs["tags"][:]]
        for tag in sorted(set().union(*tags)):
            recording.epochs[tag] = epochs[[tag in own for own in tags]]
    return recording


def _units_table(file: Any) -> Any:
    """Return the file's own units table, or else the one in a processing module."""
    found = [part for part in file.all_children() if "spike_times" in getattr(part, "colnames", ())]
    found = [table for table in found if table is file.units] or found
    if len(found) != 1:
        names = " and ".join(table.name for table in found) or "no table"
        raise SettingsError(f"it has {names} with spike_times. Allowed: one table of sorted units.")
    return found[0]


def _ragged(column: Any) -> tuple[Floats, np.ndarray]:
    """Return a column's values but for NaN, and the unit in whose list each stands."""
    if hasattr(column, "target"):
        refuse_too_many(len(column.target.data))
        counts: Any = np.diff(np.asarray(column.data[:], np.int64), prepend=0)
        values = np.asarray(column.target.data[:], float)
    else:  # a matrix, with a padded row for each unit
        counts, values = np.full(*column.data.shape), np.asarray(column.data[:], float).ravel()
    owners = np.arange(len(counts), dtype=np.int32).repeat(counts)
    is_given = ~np.isnan(values if values.ndim == 1 else values.sum(1))
    return values[is_given], owners[is_given]


def _intervals(table: Any) -> Floats:
    if table is None:
        return np.empty((0, 2))
    return np.column_stack([table["start_time"][:], table["stop_time"][:]]).astype(float)
