"""Measures a user's recordings, one or a whole table of them, without Snakemake."""

import os
import warnings
from collections.abc import Sequence
from typing import Any

import pandas as pd

from synloss.errors import SettingsError
from synloss.experiments.recordings.measuring import measured_recording, name_of_source
from synloss.experiments.recordings.protocol import Protocol, protocol_of
from synloss.experiments.recordings.record import warnings_in
from synloss.experiments.recordings.tables import HOW_MEASURED, checked_remarks, recordings_table
from synloss.inputs.recordings.animals import excerpts_of, read_entries
from synloss.settings import Settings


def measured_table(
    table: Any, control: str, measures: Sequence[str] | None, protocol: Protocol
) -> pd.DataFrame:
    """Return the table `recordings` for a user's table, and warn of all that it remarks."""
    entries = read_entries(checked_source(table), control, measures)
    files = {
        name: measured_recording(*part, protocol) for name, part in excerpts_of(entries).items()
    }
    recordings = recordings_table(entries, files, control, measures, protocol.groups)
    for text in warnings_in(recordings.to_dict("records")):
        warnings.warn(text, stacklevel=3)
    return recordings


def checked_source(source: Any) -> Any:
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        kind = type(source).__name__
        raise SettingsError(f"path_or_frame is a {kind}. Allowed: a path or a DataFrame.")
    return source


def measure_one(source: Any, span: Any, epoch: Any, settings: Settings) -> pd.Series:
    """Return the row that `synloss.measure_recording` describes."""
    if span.start is not None and span.stop is not None and span.stop <= span.start:
        raise SettingsError(
            f"stop is {span.stop:g}. Allowed: a time in s after start ({span.start:g})."
        )
    name = name_of_source(checked_source(source))
    tag = None if epoch is None else str(epoch).strip()
    row = measured_recording(source, span.start, span.stop, tag, protocol_of(settings))
    if not row["windows"]:
        raise SettingsError(f"{name}: {row['remarks']} Allowed: at least one window.")
    if remarks := checked_remarks(row, settings.recordings.measures or (), name):
        warnings.warn(f"{name}: {remarks}", stacklevel=3)
    notes = [*HOW_MEASURED, "labels", "spikes_per_window", "remarks"]
    return pd.Series(row, dtype=object).drop(notes)
