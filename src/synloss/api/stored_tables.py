"""The tables of a stored study. Each is checked against the others before it is handed out."""

from pathlib import Path
from typing import Any

import pandas as pd

from synloss.errors import SettingsError, StorageError
from synloss.experiments.catalog import EXPERIMENTS
from synloss.jobs.storage.metadata import read_recipe
from synloss.jobs.storage.staleness import contradictions, table_conflicts
from synloss.jobs.storage.table_files import read_frame
from synloss.settings.names import AUTO
from synloss.settings.schema import KEYS

RENEW = "Run the workflow again, which renews it."
_RUNS = "tables/runs.parquet"
_BY_TABLE = {experiment.table: experiment for experiment in EXPERIMENTS}


class StoredTables:
    """The tables in `folder`. All must agree with that of the `first` experiment among them."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._recipes = {n: read_recipe(self.path(n)) for n in _BY_TABLE if n in self.names()}
        if not self._recipes:
            near = [*folder.glob(f"*/{_RUNS}"), *folder.parent.glob(f"*/{_RUNS}")]
            others = ", ".join(str(path.parents[1]) for path in sorted(near))
            raise StorageError(
                f"{folder} has no {_RUNS}. Allowed: a study that has run"
                + (f", such as {others}." if others else ".")
            )
        name, self.recipe = next(iter(self._recipes.items()))
        self.first = _BY_TABLE[name]

    def path(self, name: str) -> Path:
        return self._folder / f"tables/{name}.parquet"

    def names(self) -> list[str]:
        return sorted(path.stem for path in self._folder.glob("tables/[!.]*.parquet"))

    def read(self, name: str) -> pd.DataFrame:
        """Return a table, unless it is missing or does not fit the others."""
        if name not in self.names():
            missing = f"{self.path(name)} has not been made. Run the workflow, which makes it."
            if name in ("runs", "summary", "claims"):
                raise StorageError(missing)
            is_sweep = "sweep" in self.recipe.settings
            more = " Each combination under sweep/ has more." if is_sweep else ""
            raise SettingsError(f"name is {name!r}. Allowed: {', '.join(self.names())}.{more}")
        if reason := self._why_outdated(name):
            raise StorageError(f"{self.path(name)} is outdated: {reason}. {RENEW}")
        return read_frame([self.path(name)])

    def current(self) -> dict[str, list[Path]]:
        """Return the paths of the tables that fit together by name, those of combinations too."""
        found = {name: [self.path(name)] for name in self.names() if not self._why_outdated(name)}
        for path in sorted(self._folder.glob("sweep/**/tables/[!.]*.parquet")):
            if path.stem not in self.names() and not contradictions(self.recipe, read_recipe(path)):
                found.setdefault(path.stem, []).append(path)
        return found

    def settings(self) -> dict[str, Any]:
        """Return the grid and the settings behind the experiments' tables, by dotted key."""
        values: dict[str, Any] = {}
        for name in (name for name in reversed(self._recipes) if not self._why_outdated(name)):
            if name == "atlas":  # it has no grid
                values |= self._recipes[name].settings | {"atlas.enabled": True}
                continue
            rows, section = self.read(name), f"{_BY_TABLE[name].section}.".lstrip(".")
            grid = {
                "realizations": int(rows.realization.nunique()),
                "weights": sorted(set(rows.weight)),
                "losses": sorted(set(rows.loss)),
                "enabled": True,
            }
            values |= {key: grid[part] for part in grid if (key := section + part) in KEYS}
            values |= {"realizations": grid["realizations"], "scenarios": [*rows.scenario.unique()]}
            values |= self._recipes[name].settings
        if "candidates" in self.names() and not self._why_outdated("candidates"):
            stored = read_recipe(self.path("candidates")).settings
            values |= {key: stored[key] for key in stored if key.startswith("recordings.")}
        if any(recipe.settings.get("engine") == AUTO for recipe in self._recipes.values()):
            values["engine"] = AUTO
        if "runs" in self._recipes:
            values["stability.enabled"] = "stability" in self.recipe.code
        return values

    def _why_outdated(self, name: str) -> str:
        """Return how a table differs from those that it was made from, or from the first."""
        recipe = read_recipe(self.path(name))
        # A recipe's code lists all stages behind it, and it records its first input's grid.
        sources = [table for table in self._recipes if table in recipe.code.keys() - {recipe.stage}]
        for source in sources:
            if found := table_conflicts(recipe, self._recipes[source], source == sources[0]):
                return f"it differs from the {source} in {', '.join(found)}"
        found = contradictions(self.recipe, recipe)
        if recipe.settings.get("sweep", {}) != self.recipe.settings.get("sweep", {}):
            found = ["sweep"]
        return f"it differs from the {self.first.table} in {', '.join(found)}" if found else ""
