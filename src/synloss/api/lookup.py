"""Finds what a user asks for in a stored study, or says what the study has instead."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from synloss.errors import SettingsError, point_name
from synloss.jobs.points import ON_NEST, SHARED
from synloss.jobs.storage.metadata import read_recipe
from synloss.jobs.storage.recipe import Recipe
from synloss.jobs.storage.staleness import conflicts
from synloss.settings.defaults import from_json
from synloss.settings.layers import dotted
from synloss.settings.model import folder_name, spelled
from synloss.settings.names import AUTO, number_name
from synloss.settings.parsing import parse_values
from synloss.settings.rounding import nearest
from synloss.settings.scenarios import INTACT, Condition
from synloss.settings.spellings import with_nulls
from synloss.settings.sweep_parsing import meant
from synloss.settings.sweeps import NAME, Combination, combinations, described


def find_combination(
    sweep: Mapping[str, Any], runs: pd.DataFrame, given: Mapping[str, Any]
) -> Combination:
    """Return the combination with the given values. Other columns of `runs` are ignored."""
    swept = dotted({key: value for key, value in given.items() if key in sweep or key not in runs})
    if NAME in swept:  # in a list of combinations, the name alone picks one
        swept = {NAME: swept[NAME]}
    wanted = {} if NAME in sweep else dict.fromkeys(sweep, "missing")
    for key, value in with_nulls(swept).items():
        options = [from_json(key, option) for option in sweep.get(key, ())]
        value, *others = meant(key, value, options)
        if key != NAME and spelled(value) not in map(spelled, options):
            value = parse_values({key: value})[key]
        wanted[key] = "unclear" if others else spelled(value)
    found = [
        candidate
        for candidate in combinations(sweep)
        if wanted.items() <= {k: spelled(from_json(k, v)) for k, v in candidate.items()}.items()
    ]
    if len(found) == 1:
        return found[0]
    choices = {NAME: sweep[NAME]} if NAME in sweep else sweep
    allowed = (f"{key}: {' or '.join(map(spelled, values))}" for key, values in choices.items())
    raise SettingsError(
        f"combination is {described(wanted) or 'empty'}. "
        f"Allowed: {'; '.join(allowed) or 'none, as this study has no sweep'}."
    )


def require_on_grid(runs: pd.DataFrame, condition: Condition, weight: float) -> None:
    """Raise a SettingsError that names the nearest run, unless `runs` has this one."""
    wanted: dict[str, Any] = {"weight": weight, **condition._asdict()}
    found: dict[str, Any] = {
        key: nearest(set(runs[key]), wanted[key]) for key in ("weight", "loss", "realization")
    }
    known = [*dict.fromkeys(runs.scenario)] if found["loss"] else [INTACT]
    found["scenario"] = condition.scenario if condition.scenario in known else known[0]
    if found != wanted:
        raise SettingsError(
            f"The study has no run at {point_name(**wanted)}. The nearest is {point_name(**found)}."
        )


class StoredFile(NamedTuple):
    path: Path
    weights: list[float]
    conflicts: list[str]  # the settings and code in which it differs from the table


class StoredFiles:
    """The files behind the table in `folder`, which may be that of one combination of a sweep."""

    def __init__(self, folder: Path, table: Recipe) -> None:
        self._folder, self._table, self._parts = folder, table, list[str]()
        # For a combination's folder, go up to the study's sweep/ and note the folders on the way.
        whole = folder
        while "~" in whole.name or whole.name == SHARED:
            self._parts.insert(0, whole.name)
            whole = whole.parent
        self._sweep = whole if self._parts and whole.name == "sweep" else folder / "sweep"
        self.study_name = whole.parent.name if self._sweep == whole else folder.name

    def find(
        self, kinds: list[str], conditions: list[Condition], combination: Combination, runs: Any
    ) -> Iterator[list[StoredFile]]:
        """Yield the files of each kind, such as "spikes", and condition, under any batching.

        `runs` are the combination's rows of the table.
        """
        settings: dict[str, Any] = self._table.settings | combination | {"sweep": {}}
        if settings.get("engine") == AUTO:
            settings["engine"] = runs.engine.iloc[0]
        wanted, roots = replace(self._table, settings=settings), self._roots(combination)
        for kind, (scenario, realization, loss) in itertools.product(kinds, conditions):
            place = f"{kind}/{scenario}/r{realization}/loss{number_name(loss)}"
            paths = [path for root in roots for path in sorted((root / place).glob("J*.parquet"))]
            recipes = zip(paths, map(read_recipe, paths), strict=True)
            yield [StoredFile(path, r.weights, conflicts(wanted, r)) for path, r in recipes]

    def _roots(self, combination: Combination) -> list[Path]:
        """Return where files may lie: in the folder of the swept keys that they depend on."""
        parts = [folder_name(key, value) for key, value in combination.items()]
        if self._sweep != self._folder / "sweep":
            parts = self._parts
        if not parts:
            return [self._folder]
        roots, parts = [self._sweep], [*dict.fromkeys([*parts, ON_NEST])]
        for root in roots:  # it grows, level by level
            roots += [root / part for part in parts if (root / part).is_dir()]
        return [self._sweep / SHARED, *roots[1:]]
