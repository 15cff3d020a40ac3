"""Opens a stored study. It needs no config, as every file carries its recipe."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import chdir, suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import synloss
from synloss.api import rebuilt
from synloss.api.frames import frame_at
from synloss.api.lookup import StoredFiles, find_combination, require_on_grid
from synloss.api.stored_tables import RENEW, StoredTables
from synloss.errors import SettingsError, StorageError, point_name
from synloss.experiments.catalog import STEADY
from synloss.experiments.sweep_tables import split
from synloss.jobs.storage.metadata import read_recipe
from synloss.jobs.storage.recipe import STORED_DEFAULTS, Recipe
from synloss.jobs.storage.spike_files import SpikeFile
from synloss.model.spikes import RecordedRun
from synloss.settings.model import spelled
from synloss.settings.parsing import parse_arguments, parse_settings, parse_values
from synloss.settings.scenarios import Condition
from synloss.settings.sections import changed, nested
from synloss.settings.sweeps import NAME, combinations


class Study:
    """A stored study, as `synloss.load` returns it."""

    def __init__(self, folder: Path) -> None:
        # Both are fixed now, so that the study outlasts a change of the working folder.
        self._folder = folder = folder.resolve()
        self._home = Path.cwd()  # from which its settings name the user's files
        self._tables = StoredTables(folder)
        self._recipe = self._tables.recipe
        self._sweep: dict[str, Any] = self._recipe.settings.get("sweep", {})
        self._files = StoredFiles(folder, self._recipe)
        self._first = self.table(self._tables.first.table)
        for doubt in self._doubts(self._tables.path(self._tables.first.table)):
            warnings.warn(doubt, stacklevel=3)

    def __repr__(self) -> str:
        return f"<Study {self._folder}: {len(self._first):,} {self._tables.first.rows}>"

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A frame with a row for each realization, weight, loss and scenario."""
        return self._first if self._tables.first is STEADY else self.table("runs")

    def table(self, name: str) -> pd.DataFrame:
        """Return one of the study's tables, such as "transition" or "course".

        An unknown name raises an error that lists those that there are.

        Examples:
            >>> onsets = study.table("course_onset")
        """
        return self._tables.read(name)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The mean, standard error and count of each measure over the realizations."""
        return self.table("summary")

    @cached_property
    def claims(self) -> pd.DataFrame:
        """The paper's claims and our own, each with its verdict."""
        return self.table("claims")

    @property
    def settings(self) -> dict[str, Any]:
        """The grid and all settings that the results depend on, nested as in a config file.

        It can serve as the `config` of the other functions. For a sweep, add a value for each
        swept key: ``study.settings | {"network.g": 5}``, or ``{"combination": name}`` in a list.
        """
        grid: dict[str, Any] = {}
        with suppress(SettingsError):  # the folder may have been renamed to anything
            grid = parse_values({"study": self._files.study_name})
        values = grid | self._tables.settings()
        if circuit := values.get("network.circuit"):
            values["network.circuit"] = _by_name_if_unchanged(circuit)
        if circuits := self._sweep.get("network.circuit"):
            values["sweep"] = self._sweep | {
                "network.circuit": [*map(_by_name_if_unchanged, circuits)]
            }
        if NAME in self._sweep:  # as a user writes it
            values["sweep"] = [
                {"name": row.pop(NAME)} | row for row in combinations(values["sweep"])
            ]
        return nested(values)

    def compare(
        self, measure: str, relative: bool = False, against: str | None = None
    ) -> pd.DataFrame:
        """Return how a measure changes from the intact network, at each grid point with loss.

        Each run is compared with the intact network of its own realization, and the rate of a
        group, such as `rate_exc`, with the intact rate of its neurons that survive.

        Args:
            measure: a column of ``runs``; "score" of the tasks, for each readout, target and
                delay; or "good_years" of the course, which compares each treatment with none.
            relative: whether to give the change as a share, so that −0.1 means 10 % lower. A
                realization whose value before the change is 0 is then left out.
            against: for "good_years", the name of the treatment to compare the others with.

        Returns:
            The swept keys, ``weight``, ``loss`` or ``treatment``, and ``scenario``; the mean
            ``change``; ``low`` and ``high``, its 95 % interval; its standard error
            ``uncertainty``; and the number of ``realizations`` that have a value.

        Examples:
            >>> study.compare("rate", relative=True).query("scenario == 'unlimited'")
        """
        comparisons = import_module("synloss.api.comparisons")  # SciPy is slow to import
        return comparisons.compare(self._tables, measure, _as_flag(relative), against)

    def compare_recordings(
        self,
        path_or_frame: Any,
        control: str = "control",
        measures: Sequence[str] | None = None,
        types: Mapping[str, str] | None = None,
    ) -> pd.DataFrame:
        """Return which of this study's circuits reproduce the change in your sick animals.

        Args:
            path_or_frame: a table with a row for each recording: its ``animal``, its ``condition``,
                and either its ``file``, with optional ``start`` and ``stop`` in s, or its measures.
            control: the condition that stands for the intact network.
            measures: what to compare, such as ``["rate_exc", "rate_PV", "lv"]``. By default, the
                ``recordings.measures`` with which the study ran, or else the rate of each type.
            types: the group that each label of a unit stands for, as ``recordings.types``.

        Returns:
            A row for each condition and candidate: a combination, ``weight`` and ``scenario``. It
            has the best ``loss``, its ``effect`` in words, whether it is ``compatible`` or
            ``undecided``, and the compatible losses around it, from ``low`` to ``high``. This tests
            one circuit: it neither proves a disease nor rules one out.

        Examples:
            >>> study.compare_recordings("animals.csv", "wild type").query("compatible")
        """
        given = {"control": control, "measures": measures, "types": types}
        keys = {f"recordings.{name}": value for name, value in given.items() if value is not None}
        settings = changed(parse_settings(self._tables.settings()), parse_values(keys))
        comparisons = import_module("synloss.api.comparisons")
        return comparisons.compare_recordings(path_or_frame, settings, self.runs)

    def plot(
        self,
        measure: str,
        x: str | None = None,
        relative: bool = False,
        ax: Any = None,
        **fixed: Any,
    ) -> Any:
        """Draw a measure's mean over realizations and its 95 % interval, a line for each scenario.

        Args:
            measure: a column of ``runs``, a curve such as "lfp_spectrum", or "score" of the tasks.
            x: "weight" (the default), "loss", a swept key, or "year" for the course. A curve has
                its own.
            relative: whether to draw the relative change from the intact network, as `compare`.
            ax: the Matplotlib axes to draw in. Without it, a new figure is made.
            fixed: a value for each other key that varies in the study. A missing one is an error.

        Returns:
            The axes.

        Examples:
            >>> study.plot("rate", x="loss", weight=1.4)
            >>> study.plot("rate", relative=True, loss=0.3, **{"network.g": 5})
        """
        plots = import_module("synloss.api.plots")  # late, as Matplotlib is slow to import
        return plots.plot(self._tables, measure, x, _as_flag(relative), ax, fixed)

    def methods(self) -> str:
        """Return the methods of this study as Markdown, written from its stored settings.

        Examples:
            >>> Path("methods.md").write_text(study.methods())
        """
        facts = import_module("synloss.jobs.methods").read_facts(self._tables.current())
        return import_module("synloss.report.methods.document").methods_text(facts)

    def spikes(
        self,
        weight: float,
        loss: float = 0.0,
        scenario: str = "none",
        realization: int = 0,
        combination: Mapping[str, Any] | pd.Series | str | None = None,
    ) -> pd.DataFrame:
        """Return the stored spikes of one run, as a frame like that of `synloss.simulate`.

        `weight` is J in mV, and `loss` a fraction. In a sweep, `combination` has a value for each
        swept key. A row of `runs` will do, and so will the name of a combination in a list.

        Examples:
            >>> spikes = study.spikes(1.4, loss=0.3, scenario="limited")
        """
        recipe, run = self._stored_run(weight, loss, scenario, realization, combination)
        about = recipe.point | {"weight": run.weight, "scale": run.notes["scale"]}
        return frame_at(run.spikes(), parse_settings(recipe.settings), about)

    def lfp(
        self,
        weight: float,
        loss: float = 0.0,
        scenario: str = "none",
        realization: int = 0,
        combination: Mapping[str, Any] | pd.Series | str | None = None,
    ) -> pd.Series:
        """Return the field potential of one stored run in pA, by time in ms, the warm-up included.

        The arguments are those of `spikes`. The signal is rebuilt from the stored spikes, so the
        study need not have had the measure ``lfp``. Any file of yours that made the network must
        still be there, unchanged.

        Examples:
            >>> study.lfp(1.4, loss=0.3).loc[1000:1500].plot()
        """
        run = self._stored_run(weight, loss, scenario, realization, combination)
        # The user's files are named from where the study ran: where it was loaded, or else here.
        with suppress(StorageError, FileNotFoundError), chdir(self._home):
            return rebuilt.field_potential(*run)
        return rebuilt.field_potential(*run)

    def _stored_run(
        self, weight: float, loss: float, scenario: str, number: int, combination: Any
    ) -> tuple[Recipe, RecordedRun]:
        point = parse_arguments(weight=weight, loss=loss, scenario=scenario, realization=number)
        condition = Condition.of(point.scenario, point.realization, point.loss)
        given = {NAME: combination} if isinstance(combination, str) else combination
        chosen = find_combination(self._sweep, self.runs, {} if given is None else dict(given))
        runs = split(self.runs, self._sweep)[combinations(self._sweep).index(chosen)]
        require_on_grid(runs, condition, point.weight)
        (files,) = self._files.find(["spikes"], [condition], chosen, runs)
        holding = [file for file in files if point.weight in file.weights]
        for path, _, conflicts in sorted(holding, key=lambda file: len(file.conflicts)):
            if conflicts:
                changes = ", ".join(conflicts)
                raise StorageError(
                    f"{path} or the table is outdated: they differ in {changes}. {RENEW}"
                )
            return read_recipe(path), SpikeFile(path).run(point.weight)
        raise StorageError(
            f"The spikes at {point_name(point.weight, **condition._asdict())} were dropped, by "
            "`keep_spikes: false` or by hand. With `keep_spikes: true`, `--forcerun simulate` "
            "makes them again. So does synloss.simulate, from the row's `scale` and the study's "
            "`settings`, unless each neuron has a factor of its own."
        )

    def _doubts(self, path: Path) -> Iterator[str]:
        """Yield reasons not to trust the table: another release, or jobs that have run since."""
        if (release := self._recipe.versions["synloss"]) != synloss.__version__:
            yield f"{path} is from synloss {release}. The changelog lists corrected results."
        if self._tables.first is not STEADY:
            return
        for combination, runs in zip(
            combinations(self._sweep), split(self.runs, self._sweep), strict=True
        ):
            rows = runs[list(Condition._fields)].drop_duplicates().itertuples(index=False)
            conditions, weights = list({Condition.of(*row): 0 for row in rows}), set(runs.weight)
            # A combination without one of these stages would find the files of another.
            kinds = ["spikes", "measures"]
            kinds += ["stability"] if "lyapunov" in runs and runs.lyapunov.notna().any() else []
            values = STORED_DEFAULTS | self._recipe.settings | combination
            if values["perturbation.enabled"]:
                kinds += ["twins", "repeats"] if values["perturbation.repeats"] > 1 else ["twins"]
            for files in self._files.find(kinds, conditions, combination, runs):
                unproven = weights.difference(*(f.weights for f in files if not f.conflicts))
                for other in (file for file in files if unproven.intersection(file.weights)):
                    changes = ", ".join(other.conflicts)
                    yield f"{path} is outdated: {other.path} differs from it in {changes}. {RENEW}"
                    return


def _as_flag(relative: Any) -> bool:
    if not isinstance(relative, bool | np.bool_):
        raise SettingsError(f"relative is {relative!r}. Allowed: True or False.")
    return bool(relative)


def _by_name_if_unchanged(circuit: Any) -> Any:
    """Return a circuit's name if that still leads to it, and otherwise its stored description."""
    with suppress(SettingsError):
        key = "network.circuit"
        if circuit and parse_values({key: spelled(circuit)}) == parse_values({key: circuit}):
            return spelled(circuit)
    return circuit
