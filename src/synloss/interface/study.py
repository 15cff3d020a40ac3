"""Opens a stored study. It needs no config, as every file carries its recipe."""

import itertools
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

import synloss
from synloss.errors import SettingsError, StorageError, point_name
from synloss.interface.frames import spike_frame
from synloss.plan.grid import number_name
from synloss.plan.points import SHARED
from synloss.settings.layers import nested
from synloss.settings.model import spelled
from synloss.settings.parsing import parse_arguments, parse_settings, parse_values
from synloss.settings.scenarios import INTACT, Condition
from synloss.settings.sweeps import Combination, combinations, described
from synloss.storage.metadata import read_recipe, read_stamp
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import read_frame

_RENEW = "Run the workflow again, which renews it."
_MOST_CHECKED = 200  # conditions whose files are compared with the table on opening


class Study:
    """What `synloss.load` returns: `runs`, `summary`, `claims`, `settings` and `spikes`."""

    def __init__(self, folder: Path) -> None:
        self._folder, path = folder, folder / "tables/runs.parquet"
        if not path.is_file():
            others = ", ".join(str(one.parents[1]) for one in _studies_near(folder))
            raise StorageError(
                f"{folder} has no tables/runs.parquet. Allowed: a study that has run"
                + (f", such as {others}." if others else ".")
            )
        self.runs: pd.DataFrame = read_frame([path])
        self._recipe = read_recipe(path)
        self._sweep: dict[str, Any] = self._recipe.settings.get("sweep", {})
        for doubt in self._doubts(path):
            warnings.warn(doubt, stacklevel=3)

    def __repr__(self) -> str:
        return f"<Study {self._folder}: {len(self.runs):,} runs>"

    @cached_property
    def summary(self) -> pd.DataFrame:
        return self._table("summary")

    @cached_property
    def claims(self) -> pd.DataFrame:
        return self._table("claims")

    @property
    def settings(self) -> dict[str, Any]:
        """Those that the runs depend on, and the grid, nested as in a config file."""
        grid = {
            "study": self._folder.resolve().name,
            "realizations": int(self.runs.realization.nunique()),
            "weights": sorted(set(self.runs.weight)),
            "losses": sorted(set(self.runs.loss)),
            "scenarios": list(dict.fromkeys(self.runs.scenario)),
            "stability.enabled": "stability" in self._recipe.code,
        }
        return nested(grid | self._recipe.settings)

    def spikes(
        self,
        weight: float,
        loss: float = 0.0,
        scenario: str = "none",
        realization: int = 0,
        combination: Mapping[str, Any] | None = None,
    ) -> pd.DataFrame:
        """A frame as from `simulate`. In a sweep, `combination` has a value for each swept key."""
        point = parse_arguments(
            weight=weight, loss=loss, scenario=scenario, realization=realization
        )
        weight, loss = round(point.weight, 9), round(point.loss, 9)
        condition = Condition.of(point.scenario, point.realization, loss)
        chosen = self._combination(combination or {})
        self._require_on_grid(condition, weight)
        files = self._files("spikes", condition, weight, chosen)
        for path, conflicts in files.items():
            if not conflicts:
                settings = parse_settings(read_recipe(path).settings)
                return spike_frame(SpikeFile(path).read(weight), settings, point.realization, loss)
        for path, conflicts in files.items():
            raise StorageError(
                f"{path} or the table is outdated: they differ in {', '.join(conflicts)}. {_RENEW}"
            )
        raise StorageError(
            f"The spikes at {point_name(weight, **condition._asdict())} were dropped, by "
            "`keep_spikes: false` or by hand. With `keep_spikes: true`, `--forcerun simulate` "
            "makes them again. So does synloss.simulate, from the row's `scale` and the study's "
            "`settings`, unless each neuron has a factor of its own."
        )

    def _table(self, name: str) -> pd.DataFrame:
        if not (path := self._folder / f"tables/{name}.parquet").is_file():
            raise StorageError(f"{path} has not been made. Run the workflow, which makes it.")
        recipe = read_recipe(path)
        conflicts = recipe.conflicts_with(self._recipe)
        shared = {"grid", *recipe.point} & {"grid", "weights", "losses", "realizations"}
        if any(recipe.point.get(key) != self._recipe.point.get(key) for key in shared):
            conflicts.append("the grid")
        if conflicts:
            raise StorageError(
                f"{path} is outdated: it differs from the runs in {', '.join(conflicts)}. {_RENEW}"
            )
        return read_frame([path])

    def _doubts(self, path: Path) -> Iterator[str]:
        if (release := read_stamp(path)["versions"]["synloss"]) != synloss.__version__:
            yield f"{path} is from synloss {release}. The changelog lists corrected results."
        points = self.runs.drop_duplicates(["scenario", "realization", "loss"])
        for row in points.iloc[:: 1 + len(points) // _MOST_CHECKED].itertuples():
            condition = Condition.of(row.scenario, row.realization, row.loss)
            for kind in ("spikes", "measures"):
                files = self._files(kind, condition, row.weight, combinations(self._sweep)[0])
                if files and all(files.values()):
                    other, conflicts = files.popitem()
                    changes = ", ".join(conflicts)
                    yield f"{path} is outdated: {other} has another {changes}. {_RENEW}"
                    return

    def _combination(self, given: Mapping[str, Any]) -> Combination:
        parsed = parse_values({"sweep": {key: [value] for key, value in given.items()}})["sweep"]
        wanted = {key: spelled(value) for key, (value,) in parsed.items()}
        for one in combinations(self._sweep):
            if {key: spelled(value) for key, value in one.items()} == wanted:
                return one
        allowed = (f"{key}: {' or '.join(map(spelled, own))}" for key, own in self._sweep.items())
        raise SettingsError(
            f"combination is {described(wanted) or 'empty'}. "
            f"Allowed: {'; '.join(allowed) or 'none, as this study has no sweep'}."
        )

    def _require_on_grid(self, condition: Condition, weight: float) -> None:
        wanted = {"weight": weight, **condition._asdict()}
        nearest = {
            key: min(set(self.runs[key]), key=lambda one: (abs(one - wanted[key]), one))
            for key in ("weight", "loss", "realization")
        }
        known = [*dict.fromkeys(self.runs.scenario)] if nearest["loss"] else [INTACT]
        nearest["scenario"] = condition.scenario if condition.scenario in known else known[0]
        if nearest != wanted:
            raise SettingsError(
                f"The study has no run at {point_name(**wanted)}. "
                f"The nearest is {point_name(**nearest)}."
            )

    def _files(
        self, kind: str, condition: Condition, weight: float, combination: Combination
    ) -> dict[Path, list[str]]:
        """Those that hold the point, under any batching, each with what sets it apart."""
        wanted = replace(self._recipe, settings=self._recipe.settings | combination | {"sweep": {}})
        place = f"{kind}/{condition.scenario}/r{condition.realization}"
        return {
            path: wanted.conflicts_with(recipe)
            for root in self._roots(combination)
            for path in sorted((root / place).glob(f"loss{number_name(condition.loss)}/J*.parquet"))
            if _may_hold(path.stem, weight) and weight in (recipe := read_recipe(path)).weights
        }

    def _roots(self, combination: Combination) -> list[Path]:
        """A file lies in the folder of the swept keys that it depends on."""
        if not combination:
            return [self._folder]
        options = [("", f"{key}~{spelled(value)}") for key, value in combination.items()]
        names = ("/".join(filter(None, parts)) or SHARED for parts in itertools.product(*options))
        return [path for name in names if (path := self._folder / "sweep" / name).is_dir()]


def _may_hold(batch: str, weight: float) -> bool:
    ends = [float(end) for end in re.findall(r"\d+\.?\d*", batch)]
    return bool(ends) and ends[0] <= weight <= ends[-1]


def _studies_near(folder: Path) -> list[Path]:
    return sorted(
        {*folder.glob("*/tables/runs.parquet"), *folder.parent.glob("*/tables/runs.parquet")}
    )
