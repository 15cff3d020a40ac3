"""Reads a folder that Kilosort or Phy has written."""

import ast
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from synloss.errors import SettingsError, beginning_with
from synloss.inputs.recordings.recording import (
    QUALITY_COLUMNS,
    TYPE_COLUMNS,
    Recording,
    label_of,
    refuse_too_many,
)
from synloss.inputs.tables import named_columns, numbers_in, read_table

_CLUSTERS = ("spike_clusters.npy", "spike_templates.npy")  # the first, if it has been written
# By file: the column that its labels count as. Where files differ, the earlier one holds.
_LABEL_FILES = {
    "cluster_group.tsv": "group",
    "cluster_groups.csv": "group",
    "cluster_quality.tsv": "kslabel",
    "cluster_KSLabel.tsv": "kslabel",
    **{f"cluster_{name}.tsv": name for name in TYPE_COLUMNS},
    "cluster_info.tsv": None,  # it names its many columns itself
}
FILES = ["params.py", "spike_times.npy", *_CLUSTERS, *_LABEL_FILES]


def read_phy(folder: Path) -> Recording:
    """Return the clusters that have spikes, with their labels."""
    samples = _array(_first(folder, "spike_times.npy"))
    clusters = _array(_first(folder, *_CLUSTERS))
    if (count := len(samples)) != len(clusters):
        raise SettingsError(f"it has {count:,} spike times, but clusters for {len(clusters):,}.")
    parameters = _parameters(_first(folder, "params.py"))
    rate = parameters.get("sample_rate")
    if isinstance(rate, bool) or not (isinstance(rate, int | float) and 0 < rate < np.inf):
        raise SettingsError("its params.py gives no sample_rate. Allowed: a plain number above 0.")
    numbers, known = np.unique(clusters), _labels(folder)
    unit = np.searchsorted(numbers, clusters).astype(np.int32)
    labels = [known.get(number, {}) for number in numbers]
    recording = Recording(samples / rate, unit, [*map(str, numbers)], labels)
    if (length := raw_length(folder)) >= max(1, samples.max(initial=0)):
        recording.spans = np.array([[0, length / rate]])
    recording.refuse_restarts(is_ordered=False)
    return recording


def raw_length(folder: Path) -> int:
    """Return the number of samples in a folder's raw data, or 0 if that file is not at hand."""
    with suppress(OSError, KeyError, TypeError, ZeroDivisionError):
        parameters = _parameters(folder / "params.py")
        given = parameters["dat_path"]
        files = [given] if isinstance(given, str) else given
        size = sum((folder / name).stat().st_size - parameters.get("offset", 0) for name in files)
        return int(size // (parameters["n_channels_dat"] * np.dtype(parameters["dtype"]).itemsize))
    return 0


def _first(folder: Path, *names: str) -> Path:
    for path in (folder / name for name in names if (folder / name).is_file()):
        return path
    raise SettingsError(
        f"it has no {names[0]}. Allowed: a folder of Kilosort or Phy. Save one of Zarr or ALF as "
        "an NWB file in HDF5, or as a table with the columns unit and time."
    )


def _parameters(path: Path) -> dict[str, Any]:
    """Return the plain values that params.py assigns. It is read line by line, and never run."""
    found = {}
    for line in path.read_bytes().decode("utf-8-sig", "replace").splitlines():
        name, _, value = line.partition("=")
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            found[name.strip()] = ast.literal_eval(value.strip().replace("\\", "/"))
    return found


def _array(path: Path) -> np.ndarray:
    try:
        values = np.load(path, mmap_mode="r", allow_pickle=False)
    except (OSError, ValueError, EOFError) as error:
        raise SettingsError(f"its {path.name} cannot be read: {error}") from None
    refuse_too_many(values.size)
    is_flat = values.size in (0, max(values.shape, default=0))
    is_whole = values.dtype.kind in "iu" or (values.dtype.kind == "f" and not (values % 1).any())
    if not (is_flat and is_whole):
        raise SettingsError(f"its {path.name} is no column of whole numbers, as Kilosort writes.")
    return np.asarray(values).ravel().astype(np.int64)


def _labels(folder: Path) -> dict[int, dict[str, str]]:
    """Return each cluster's labels of quality and of type, by column."""
    labels: dict[int, dict[str, str]] = {}
    for file, column in _LABEL_FILES.items():
        if not (folder / file).is_file():
            continue
        with beginning_with(f"in its {file}, "):
            table = read_table(folder / file, _is_header, "names cluster_id and one more column")
            table = named_columns(table, ())
            numbers = numbers_in(table.iloc[:, 0], whole=True).astype(int).tolist()
        if column:  # Kilosort writes its own labels into cluster_group.tsv too
            table = table.iloc[:, [1]].set_axis([column], axis=1)
        for name in {*TYPE_COLUMNS, *QUALITY_COLUMNS} & {*table}:
            for number, label in zip(numbers, map(label_of, table[name]), strict=True):
                if label not in ("", "unsorted"):
                    labels.setdefault(number, {}).setdefault(name, label)
    return labels


def _is_header(names: list[str], _: str) -> bool:
    return len(names) > 1 and names[0] in ("cluster_id", "id") and bool(names[1])
