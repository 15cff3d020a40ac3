"""Measures recordings and compares them with a stored study, without Snakemake."""

import warnings
from typing import Any

import pandas as pd

from synloss.api.animals import checked_source, measured_table
from synloss.errors import SettingsError
from synloss.experiments.recordings.effects import with_effects
from synloss.experiments.recordings.measuring import measured_recording, name_of_source
from synloss.experiments.recordings.protocol import protocol_of
from synloss.experiments.recordings.record import needs_of_comparison
from synloss.experiments.recordings.tables import HOW_MEASURED, checked_remarks
from synloss.settings import Settings
from synloss.settings.parsing import parse_arguments, refuse
from synloss.statistics.candidates import candidate_paths, candidates_table
from synloss.statistics.recorded import measures_in


def measure_one(source: Any, start: Any, stop: Any, epoch: Any, settings: Settings) -> pd.Series:
    """Return the row that `synloss.measure_recording` describes."""
    span = parse_arguments(start=start, stop=stop)
    if span.start is not None and span.stop is not None and span.stop <= span.start:
        raise SettingsError(f"stop is {stop}. Allowed: a time in s after start ({start}).")
    name = name_of_source(checked_source(source))
    tag = None if epoch is None else str(epoch).strip()
    row = measured_recording(source, span.start, span.stop, tag, protocol_of(settings))
    if not row["windows"]:
        raise SettingsError(f"{name}: {row['remarks']} Allowed: at least one window.")
    if remarks := checked_remarks(row, settings.recordings.measures or (), name):
        warnings.warn(f"{name}: {remarks}", stacklevel=3)
    notes = [*HOW_MEASURED, "labels", "spikes_per_window", "remarks"]
    return pd.Series(row, dtype=object).drop(notes)


def compare(table: Any, settings: Settings, runs: pd.DataFrame) -> pd.DataFrame:
    """Return the table that `Study.compare_recordings` describes."""
    control, measures = settings.recordings.control, settings.recordings.measures
    refuse(dict.fromkeys(needs_of_comparison(settings, measures)))
    if missing := [name for name in measures or () if name not in runs]:
        raise SettingsError(
            f"This study's runs lack {missing[0]}. Run the workflow again to add it."
        )
    recordings = measured_table(table, control, measures, protocol_of(settings))
    paths = candidate_paths(runs, list(settings.sweep), measures_in(recordings))
    return with_effects(candidates_table(recordings, paths, control), settings)
