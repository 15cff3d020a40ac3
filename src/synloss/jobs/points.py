"""The points of a study at which jobs work, and how the wildcards in their paths spell them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from functools import cache, cached_property
from typing import Any, NamedTuple

from synloss.engines.choice import only_changes_need_nest, with_engine
from synloss.errors import SettingsError
from synloss.experiments.catalog import ATLAS, EXPERIMENTS
from synloss.experiments.checks.study import check_experiment
from synloss.experiments.record import Cost, Experiment
from synloss.jobs.limits import refuse_too_large
from synloss.measures import lyapunov
from synloss.model.builder import outline
from synloss.model.network import Network
from synloss.settings import Settings
from synloss.settings.grid import Grid, batch_name
from synloss.settings.model import folder_name
from synloss.settings.names import AUTO, SPAN, number_name, numbers_in
from synloss.settings.parsing import parse_arguments
from synloss.settings.scenarios import INTACT, SCENARIOS, UNLIMITED, Condition
from synloss.settings.sections import changed, flatten, values_of
from synloss.settings.sweeps import NAME, Combination, combined
from synloss.settings.treatments import UNTREATED, from_path_name, path_name

SHARED = "shared"  # the folder of the files that depend on no swept key
ON_NEST = "engine~nest"
# The wildcard for a folder such as network.g~5/neuron.tau_m~10.
COMBINATION = r"{combination,[\w.]+~[^/]+(?:/[\w.]+~[^/]+)*|" + SHARED + "}"


class Variant:
    """The settings of a study, or of one combination of its sweep, with the grid in batches."""

    def __init__(
        self,
        settings: Settings,
        folders: dict[str, str] | None = None,
        study: Variant | None = None,
    ) -> None:
        """`folders` has the name of a folder for each key that sets it apart within its `study`."""
        self._study, self._checked = study, set[Experiment]()
        self._asked = settings  # perhaps with the engine `auto`
        self.settings = settings = with_engine(settings)
        self.engine_for, self.variant_in = cache(self._engine_for), cache(self._variant_in)
        self.values, self.grid = flatten(settings), Grid.of(settings)
        self.grids = {experiment: experiment.grid(settings) for experiment in EXPERIMENTS}
        self._folders, self._variants = folders or {}, dict[tuple[Any, ...], Variant]()
        members = defaultdict(list)
        for weight in settings.weights:
            members[batch_name(weight, settings.batch_width)].append(weight)
        self.batches = {name: tuple(weights) for name, weights in members.items()}

    @cached_property
    def outline(self) -> Network:
        """The network's sizes, neurons and delays."""
        return outline(self.settings)

    @cached_property
    def recordings(self) -> dict[str, Any]:
        """The files that `recordings.table` names, each an Excerpt, by its name in paths."""
        from synloss.inputs.recordings import animals  # late, as it needs pandas

        keys = self.settings.recordings
        if not keys.table:
            raise SettingsError("recordings.table is null. Allowed for this file: a table.")
        return animals.excerpts_of(animals.read_entries(keys.table, keys.control, keys.measures))

    @cached_property
    def why_no_exponent(self) -> str:
        """Why the Lyapunov exponent cannot be computed at every loss, or ""."""
        return lyapunov.why_not_at_every_loss(self.settings)

    def _engine_for(self, treatment: str) -> str:
        """Return the engine of a course with this treatment, as paths spell it, or of any run."""
        drug = from_path_name(treatment).get("changes") if treatment else None
        return (with_engine(self._asked, drug) if drug else self.settings).engine

    @cached_property
    def costs(self) -> Mapping[str, Cost]:
        """What a job takes for each of its weights, by the name of its stage."""
        stated = {k: cost for one in EXPERIMENTS for k, cost in one.costs(self.settings).items()}
        return defaultdict(lambda: Cost(self.settings.simulation.duration), stated)

    def checked_grid(self, experiment: Experiment) -> Grid:
        """Return an experiment's grid, after refusing settings or a size that rule it out."""
        study = self._study or self
        if experiment not in self._checked:
            check_experiment(self.settings, experiment)
        if experiment not in study._checked:
            refuse_too_large(study.settings, experiment)
        for variant in (self, study):
            variant._checked.add(experiment)
        return self.grids[experiment]

    def variant(self, combination: Combination, on_nest: bool | None = None) -> Variant:
        """Return the variant for one combination of the sweep.

        Where only its changes make `auto` take NEST, its intact runs cannot be shared with those of
        the fast engine. It then has the further folder engine~nest. `on_nest` says so if known.
        """
        # In a list, only what a combination changes names its folder, so adding one moves no other.
        base = values_of(self.settings) if NAME in self.settings.sweep else {}
        changes = {k: v for k, v in combination.items() if k != NAME and v != base.get(k, ...)}
        folders = {key: folder_name(key, value) for key, value in changes.items()}
        if (names := (*folders.values(), on_nest)) not in self._variants:
            settings = combined(self.settings, changes)
            if on_nest or (on_nest is None and only_changes_need_nest(settings)):
                settings = changed(settings, {"engine": "nest"})
                folders["engine"] = ON_NEST
            elif only_changes_need_nest(settings):
                settings = changed(settings, {"engine": "fast"})
            self._variants[names] = Variant(settings, folders, self)
        return self._variants[names]

    def folder(self, keys: Container[str]) -> str:
        """Return the folder of a file that depends on these keys. Combinations may share it."""
        return "/".join(name for key, name in self._folders.items() if key in keys) or SHARED

    def _variant_in(self, folder: str) -> Variant:
        """Return a variant whose files lie in this folder. Any of those that share it will do."""
        sweep, parts = self.settings.sweep, folder.split("/")
        chosen = {} if NAME in sweep else {key: values[0] for key, values in sweep.items()}
        for key, values in sweep.items():
            chosen.update((key, value) for value in values if folder_name(key, value) in parts)
        return self.variant(chosen, ON_NEST in parts and self.settings.engine == AUTO)

    def point(self, wildcards: Mapping[str, str]) -> GridPoint:
        """Return the grid point that a path's wildcards spell, or refuse a misspelled one."""
        if "combination" in wildcards:
            others = {key: value for key, value in wildcards.items() if key != "combination"}
            return self.variant_in(wildcards["combination"]).point(others)
        if name := wildcards.get("recording"):
            if name not in self.recordings:
                allowed = ", ".join(self.recordings)
                raise SettingsError(f"There is no recording {name}. Allowed: {allowed}.")
            return GridPoint(self, recording=name)
        if "circuits" in wildcards:
            return self._atlas_point(wildcards)
        if "batch" not in wildcards:
            return GridPoint(self)
        batch, loss = wildcards["batch"], wildcards.get("loss", "0")  # a course starts intact
        treatment = wildcards.get("treatment", "")
        weights = self.batches.get(batch) or re.findall(r"^J([\d.]+)$", batch)
        if not weights:
            raise SettingsError(f"There is no batch {batch}. Allowed: {', '.join(self.batches)}.")
        parsed = parse_arguments(weight=weights[0], loss=loss, realization=wildcards["realization"])
        scenario = wildcards.get("scenario", UNLIMITED)
        point = self.single(Condition(scenario, parsed.realization, parsed.loss), parsed.weight)
        if treatment:
            point = point._replace(treatment=path_name(from_path_name(treatment)))
        elif batch in self.batches:
            point = point._replace(batch=batch, weights=self.batches[batch])
        known = SCENARIOS if parsed.loss or treatment else (INTACT,)
        written = point.wildcards()
        if scenario not in known or any(written.get(k, v) != v for k, v in wildcards.items()):
            raise SettingsError(
                "Allowed: numbers without spare zeros, as in r0/loss0.3/J1, and at this loss the "
                f"scenario {' or '.join(known)}."
            )
        return point

    def _atlas_point(self, wildcards: Mapping[str, str]) -> GridPoint:
        self.checked_grid(ATLAS)
        from_path_name(wildcards.get("treatment", UNTREATED))  # refuses a misspelled one
        for span in (wildcards["circuits"], wildcards.get("diseases", "0-0")):
            if not (SPAN.fullmatch(span) and numbers_in(span)):
                raise SettingsError(f"{span} is no span of numbers. Allowed: such as 0-4.")
        weight = self.settings.network.circuit["weight"]
        place: dict[str, Any] = dict(wildcards)
        return GridPoint(self, weights=(weight,), **place)

    def single(self, condition: Condition, weight: float) -> GridPoint:
        """Return a point with files of its own, outside any batch."""
        return GridPoint(self, condition, batch_name(weight, 0), (weight,))

    def batched(self, condition: Condition, weight: float) -> GridPoint:
        """Return the point in its batch. One off the grid is single, so as to disturb no batch."""
        if not self.grid.contains(condition, weight):
            return self.single(condition, weight)
        name = batch_name(weight, self.settings.batch_width)
        return GridPoint(self, condition, name, self.batches[name])

    def cover(self, grid: Grid) -> Iterator[GridPoint]:
        """Yield the points whose files together hold all runs of a grid."""
        firsts = {self.batched(Condition(INTACT, 0, 0.0), w).batch: w for w in grid.weights}
        for condition in grid.conditions():
            shared = self.grid.contains(condition, self.grid.weights[0])
            for weight in firsts.values() if shared else grid.weights:
                yield self.batched(condition, weight)


class GridPoint(NamedTuple):
    """Where a job works: a batch of weights under one condition. Tables have neither."""

    variant: Variant
    condition: Condition = Condition("", 0, 0.0)
    batch: str = ""
    weights: tuple[float, ...] = ()
    treatment: str = ""  # of a course, or an atlas's probe, as it is spelled in paths
    recording: str = ""  # the name of a file of the user's that is measured
    circuits: str = ""  # of the atlas: a span such as 0-4
    diseases: str = ""

    @property
    def settings(self) -> Settings:
        return self.variant.settings

    def place(self) -> dict[str, Any]:
        """Return the values that tell this point from others with the same weights."""
        names = ("treatment", "recording", "circuits", "diseases")
        return self.condition._asdict() | {name: getattr(self, name) for name in names}

    def wildcards(self) -> dict[str, str]:
        names = {key: str(value) for key, value in self.place().items()}
        return names | {"loss": number_name(self.condition.loss), "batch": self.batch}
