"""Joins the rows of many jobs into the tables that users read."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import StorageError
from synloss.inputs.recordings.measure_names import rate_column
from synloss.measures.built_in import BASELINE, POINT_COLUMNS, SENSITIVE, UNITS
from synloss.measures.measure import AXIS, CURVE, NO_NUMBER, X, Y
from synloss.model.compensation import restored_group
from synloss.settings import Settings
from synloss.settings.scenarios import INTACT, MISSED, NO_HOMEOSTASIS, SCENARIOS

_WITHIN_A_POINT = ("repeat", "target", "readout", "delay")  # tell apart the rows of one run


def on_grid(rows: pd.DataFrame, grid: Mapping[str, Any]) -> pd.DataFrame:
    """Return the rows of each point of the grid, with the intact network under every scenario."""
    rows = rows[rows.weight.isin(grid["weights"])]  # a batch may hold weights that were dropped
    # If such a weight now has a job of its own, it comes twice, with the same numbers.
    rows = rows.drop_duplicates([*POINT_COLUMNS, *rows.columns.intersection(_WITHIN_A_POINT)])
    intact = rows.scenario == INTACT
    copies = [rows[intact].assign(scenario=name) for name in grid["scenarios"]]
    table = pd.concat([*copies, rows[~intact]])
    points = grid["realizations"] * len(grid["weights"]) * len(grid["losses"]) * len(copies)
    found = len(table.drop_duplicates(POINT_COLUMNS))  # a point may have several rows
    if found != points:
        raise StorageError(
            f"The jobs' files hold {found} of {points} points. "
            "Run the workflow again without limiting its rules, which adds the rest."
        )
    return _in_order(table[[*dict.fromkeys([*POINT_COLUMNS, *table])]], POINT_COLUMNS)


def with_rate_error(settings: Settings, table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with `rate_error` and `runaway`, which compare with the intact rate.

    `rate_error` is that of the group which homeostasis restores, and `runaway` of all neurons.
    """
    column = rate_column(restored_group(settings))
    intact = table[BASELINE + column]
    is_high = table.rate > settings.analysis.runaway_factor * table.intact_rate
    return table.assign(
        rate_error=table[column] / intact.where(intact > 0) - 1,
        runaway=(table.scenario != NO_HOMEOSTASIS) & is_high,
    )


def completed(
    settings: Settings,
    measures: pd.DataFrame,
    stability: pd.DataFrame | None = None,
    repeats: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Return the runs table. The Lyapunov exponent is null if it was not measured."""
    runs = with_rate_error(settings, _over_all_twins(measures, repeats))
    if stability is None:
        runs = runs.assign(lyapunov=float("nan"))
    else:
        runs = runs.merge(stability, on=POINT_COLUMNS, how="left", validate="one_to_one")
    runs = without_notes(runs)
    return runs[[*UNITS, *_further_columns(runs)]]


def without_notes(rows: pd.DataFrame) -> pd.DataFrame:
    """Return jobs' rows without curves, notes, and the empty columns that the notes name."""
    for note in [name for name in rows if name.startswith(NO_NUMBER)]:
        empty = rows.filter([note.removeprefix(NO_NUMBER)]).isna().all()
        rows = rows.drop(columns=[note, *empty.index[empty]])
    return rows.drop(columns=[name for name in rows if name.startswith(CURVE)])


def _over_all_twins(measures: pd.DataFrame, repeats: pd.DataFrame | None) -> pd.DataFrame:
    """Return the table with the mean sensitivity of each run's twins, and the share above 0.25."""
    columns = ["sensitivity", "sensitivity_late"]
    parts = [t.set_index(POINT_COLUMNS)[columns] for t in (measures, repeats) if t is not None]
    twins = pd.concat(part.astype(float) for part in parts)
    twins["sensitive_share"] = (twins.sensitivity > SENSITIVE).where(twins.sensitivity.notna())
    means = twins.astype(float).groupby(POINT_COLUMNS).mean()
    return measures.drop(columns=columns).join(means, on=POINT_COLUMNS)


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Return each measure's mean, standard error and count over the realizations that have it."""
    measures = [name for name, unit in UNITS.items() if unit is not None]
    baselines = {BASELINE + name for name in runs if name.startswith("rate_")}
    measures += [name for name in _further_columns(runs) if name not in baselines]
    runs = runs.assign(missed=runs.calibration.isin(MISSED), rate_miss=runs.rate_error.abs())
    groups = runs.groupby(POINT_COLUMNS[1:])
    summary = groups[measures].agg(["mean", "sem", "count"]).copy()  # joins the pieces
    summary.columns = [f"{measure}_{statistic}" for measure, statistic in summary.columns]
    summary = summary.assign(
        rate_miss_median=groups.rate_miss.median(),
        realizations=groups.size(),
        missed=groups.missed.sum(),
        runaways=groups.runaway.sum(),
    )
    return _in_order(summary.reset_index(), POINT_COLUMNS[1:])


def _further_columns(runs: pd.DataFrame) -> list[str]:
    return sorted(set(runs) - set(UNITS))


def _in_order(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Return the table sorted by these columns, with the scenarios in their usual order."""

    def rank(column: pd.Series) -> pd.Series:
        return column.map(SCENARIOS.index) if column.name == "scenario" else column

    return table.sort_values(keys, key=rank, kind="stable", ignore_index=True)


def curve_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the curves in the rows of the analysis. The table is empty if there are none."""
    parts = [rows[POINT_COLUMNS][:0].assign(measure="", x=0.0, y=0.0, x_label="")]
    for name in sorted(column.removeprefix(X) for column in rows if column.startswith(X)):
        having = rows[rows[X + name].notna()]
        points = having.iloc[np.repeat(np.arange(len(having)), having[X + name].map(len))]
        x, y = (np.concatenate([[], *having[part + name]]) for part in (X, Y))
        labels = points[AXIS + name]
        parts.append(points[POINT_COLUMNS].assign(measure=name, x=x, y=y, x_label=labels))
    return pd.concat(parts[1:] or parts, ignore_index=True)
