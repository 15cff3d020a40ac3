"""One table for all combinations of a sweep, and what tells the combinations apart."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from synloss.errors import SettingsError
from synloss.settings import Settings
from synloss.settings.model import spelled
from synloss.settings.sections import values_of
from synloss.settings.sweeps import NAME, Combination, combinations
from synloss.settings.switches import in_effect


def joined(
    sweep: Mapping[str, Any], parts: Sequence[tuple[Settings, pd.DataFrame]]
) -> pd.DataFrame:
    """Return the tables of all combinations as one, with a column for each swept key.

    Each part comes with the settings that it depends on, and may serve several combinations.
    """
    tables = []
    for combination in combinations(sweep):
        (table,) = (
            part
            for settings, part in parts
            if combination.items() <= (combination | values_of(settings)).items()
        )
        if clashing := combination.keys() & set(table):
            raise SettingsError(
                f"analysis.measures gives a column {min(clashing)}, which is a swept key too. "
                "Allowed: another name. After renaming it, only the analysis runs again."
            )
        tables.append(pd.concat([pd.DataFrame(_cells(combination), table.index), table], axis=1))
    return pd.concat(tables, ignore_index=True)


def split(table: pd.DataFrame, sweep: Mapping[str, Any]) -> list[pd.DataFrame]:
    """Return the rows of each combination in a joined table, in their order."""
    groups = table.groupby([*sweep], sort=False, dropna=False) if sweep else [(None, table)]
    return [rows for _, rows in groups]


def rows_of(table: pd.DataFrame, combination: Combination) -> pd.DataFrame:
    """Return the rows of one combination in a joined table, which may have none."""
    cells = {NAME: combination[NAME]} if NAME in combination else _cells(combination)
    for key, cell in cells.items():
        table = table[table[key].isna() if cell is None else table[key] == cell]
    return table


def swept_values(sweep: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return for each combination the values that act in it and tell it from the others.

    A swept mapping stands for those of its entries that vary, such as damage.changes.threshold.E.
    """
    every = [dict(_entries(in_effect(combination))) for combination in combinations(sweep)]
    shared = [
        key
        for key, value in every[0].items()
        if key not in sweep and all(key in other and other[key] == value for other in every)
    ]
    return [{key: values[key] for key in values if key not in shared} for values in every]


def _entries(values: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict) and value and key != "network.circuit":
            yield from _entries({f"{key}.{spelled(name)}": item for name, item in value.items()})
        else:
            yield key, value


def _cells(combination: Combination) -> dict[str, Any]:
    """Return a combination as its columns hold it, with text in place of lists and mappings."""
    return {k: spelled(v) if isinstance(v, tuple | dict) else v for k, v in combination.items()}
