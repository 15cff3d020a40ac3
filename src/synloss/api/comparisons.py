"""Compares a stored study's runs with their intact networks, or with a lab's recordings."""

from typing import Any

import pandas as pd

from synloss.api.animals import measured_table
from synloss.api.stored_tables import StoredTables
from synloss.errors import SettingsError, StorageError
from synloss.experiments.course.tables import onset_table
from synloss.experiments.recordings.effects import with_effects
from synloss.experiments.recordings.protocol import protocol_of
from synloss.experiments.recordings.record import needs_of_comparison
from synloss.inputs.recordings.measure_names import rate_column
from synloss.measures.built_in import POINT_COLUMNS
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.parsing import parse_settings, refuse
from synloss.settings.sweeps import variants_of
from synloss.settings.treatments import UNTREATED
from synloss.statistics.candidates import candidate_paths, candidates_table
from synloss.statistics.changes import GRID_POINT, baseline_of, change_table
from synloss.statistics.recorded import measures_in
from synloss.statistics.treatments import good_years_against

_ESTIMATE = ["value", "low", "high", "uncertainty", "realizations"]
_TASK = ["readout", "target", "delay"]
_FURTHER = {"score": "tasks", "accuracy": "tasks", "good_years": "course"}  # and their tables


def compare(
    tables: StoredTables, measure: str, relative: bool, against: str | None
) -> pd.DataFrame:
    """Return the table that `Study.compare` describes."""
    swept = list(tables.recipe.settings.get("sweep", {}))
    sources = {name: table for name, table in _FURTHER.items() if table in tables.names()}
    if "runs" in tables.names():
        columns = tables.read("runs").select_dtypes("number")
        sources |= {name: "runs" for name in columns if name not in (*swept, *POINT_COLUMNS)}
    if not isinstance(measure, str) or measure not in sources:
        raise SettingsError(f"measure is {measure!r}. Allowed: one of {', '.join(sources)}.")
    rows = tables.read(sources[measure])
    if sources[measure] == "course":
        against = UNTREATED if against is None else against
        if against not in (names := [*rows.treatment.unique()]):
            raise SettingsError(f"against is {against!r}. Allowed: one of {'; '.join(names)}.")
        onsets = onset_table(parse_settings(tables.settings()), rows, swept)
        years = max(variant.course.years for variant in variants_in(tables))
        keys = [*swept, "weight", "scenario", "treatment"]
        table = good_years_against(onsets, against, relative, swept, years)
    elif against is not None:
        raise SettingsError(f"against is {against!r}. Allowed: a treatment only for good_years.")
    else:
        require_baseline(tables, rows, measure)
        task = _TASK if sources[measure] == "tasks" else []
        keys = [*swept, *GRID_POINT, *task]
        table = change_table(rows, measure, relative, [*swept, *task])
    return table[[*keys, *_ESTIMATE]].rename(columns={"value": "change"})


def variants_in(tables: StoredTables) -> list[Settings]:
    """Return the settings of each combination of a stored study."""
    return variants_of(parse_settings(tables.settings()))


def require_baseline(tables: StoredTables, rows: pd.DataFrame, measure: str) -> None:
    """Refuse to compare the rate of a group in which neurons die, without that of its survivors."""
    if not baseline_of(measure) or baseline_of(measure) in rows:
        return
    for variant in (one for one in variants_in(tables) if one.damage.kind == "neurons"):
        circuit = circuit_of(variant)
        groups = (group for group in circuit.groups() if rate_column(group) == measure)
        if circuit.group(*groups).keys() & circuit.group(*variant.damage.populations):
            raise StorageError(
                f"Neurons die in this study, so the change of {measure} needs the intact rate of "
                f"the survivors, and the table has no column {baseline_of(measure)}. If an earlier "
                "release made the study, run the workflow again, which adds it."
            )


def compare_recordings(table: Any, settings: Settings, runs: pd.DataFrame) -> pd.DataFrame:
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
