"""Joins the rows of many jobs into the tables that users read."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from synloss.errors import StorageError
from synloss.measures.columns import COLUMNS, KEYS, MEASURES, MISSED
from synloss.settings.names import INTACT, SCENARIOS


def on_grid(rows: pd.DataFrame, grid: Mapping[str, Any]) -> pd.DataFrame:
    """One row a point in a fixed order, with the intact network under every scenario."""
    rows = rows[rows.weight.isin(grid["weights"])]  # a batch may hold weights that were dropped
    intact = rows.scenario == INTACT
    copies = [rows[intact].assign(scenario=name) for name in grid["scenarios"]]
    table = pd.concat([*copies, rows[~intact]])
    points = grid["realizations"] * len(grid["weights"]) * len(grid["losses"]) * len(copies)
    if len(table) != points:
        raise StorageError(
            f"The jobs' files hold {len(table)} of {points} points. "
            "Run the workflow again without limiting its rules, which adds the rest."
        )
    return _in_order(table[KEYS + [name for name in table if name not in KEYS]], KEYS)


def with_rate_error(table: pd.DataFrame, runaway_factor: float) -> pd.DataFrame:
    """Compare each rate with that of the same realization's intact network."""
    if (intact := table.get("intact_rate")) is None:  # which is that of the survivors alone
        pairs = [table.realization, table.weight]
        intact = table.rate.where(table.loss == 0).groupby(pairs).transform("max")
    return table.assign(
        rate_error=table.rate / intact.where(intact > 0) - 1,
        runaway=(table.scenario != "none") & (table.rate > runaway_factor * intact),
    )


def completed(
    measures: pd.DataFrame, stability: pd.DataFrame | None, runaway_factor: float
) -> pd.DataFrame:
    """The runs table. The Lyapunov exponent is null if it was not measured."""
    runs = with_rate_error(measures, runaway_factor)
    if stability is None:
        runs = runs.assign(lyapunov=float("nan"))
    else:
        runs = runs.merge(stability, on=KEYS, how="left", validate="one_to_one")
    return runs[COLUMNS + _own_columns(runs)]


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean, standard error and count of each measure over the realizations where it is defined."""
    measures = MEASURES + _own_columns(runs)
    runs = runs.assign(missed=runs.calibration.isin(MISSED), rate_miss=runs.rate_error.abs())
    groups = runs.groupby(KEYS[1:])
    summary = groups[measures].agg(["mean", "sem", "count"])
    summary.columns = [f"{measure}_{statistic}" for measure, statistic in summary.columns]
    summary = summary.assign(
        rate_miss_median=groups.rate_miss.median(),
        realizations=groups.size(),
        missed=groups.missed.sum(),
        runaways=groups.runaway.sum(),
    )
    return _in_order(summary.reset_index(), KEYS[1:])


def _own_columns(runs: pd.DataFrame) -> list[str]:
    return sorted(set(runs) - set(COLUMNS))


def _in_order(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    def rank(column: pd.Series) -> pd.Series:
        return column.map(SCENARIOS.index) if column.name == "scenario" else column

    return table.sort_values(keys, key=rank, ignore_index=True)
