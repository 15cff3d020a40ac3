"""Where in a study a job works, and how its wildcards spell that."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from synloss.errors import SettingsError
from synloss.plan.checks import is_cross_checked
from synloss.plan.grid import Grid, batch_name, number_name
from synloss.plan.limits import refuse_too_large
from synloss.settings.consistency import capacity_complaints
from synloss.settings.model import spelled
from synloss.settings.parsing import flatten, parse_arguments, refuse
from synloss.settings.scenarios import INTACT, SCENARIOS, UNLIMITED, Condition, is_compensated
from synloss.settings.schema import Settings
from synloss.settings.sweeps import Combination, combinations, combined

SHARED = "shared"  # the folder of the files that depend on no swept key
# The wildcard for a folder such as network.g~5/neuron.tau_m~10.
COMBINATION = r"{combination,[\w.]+~[^/]+(?:/[\w.]+~[^/]+)*|" + SHARED + "}"


class Variant:
    """The settings of a study, or of one combination of its sweep, with the grid in batches."""

    def __init__(self, settings: Settings, combination: Combination | None = None) -> None:
        self.settings, self.values, self.grid = settings, flatten(settings), Grid.of_study(settings)
        self._spelled = {key: f"{key}~{spelled(one)}" for key, one in (combination or {}).items()}
        self._variants: dict[tuple[Any, ...], Variant] = {}
        members = defaultdict(list)
        for weight in settings.weights:
            members[batch_name(weight, settings.batch_width)].append(weight)
        self.batches = {name: tuple(weights) for name, weights in members.items()}

    def variant(self, combination: Combination) -> Variant:
        if (values := tuple(combination.values())) not in self._variants:
            self._variants[values] = Variant(combined(self.settings, combination), combination)
        return self._variants[values]

    def folder(self, keys: Container[str]) -> str:
        """For a file that depends on these keys. Combinations that agree in them share it."""
        return "/".join(name for key, name in self._spelled.items() if key in keys) or SHARED

    def _variant_in(self, folder: str) -> Variant:
        """Any combination that has this folder will do."""
        parts = folder.split("/")
        return self.variant(
            {
                key: next((one for one in values if f"{key}~{spelled(one)}" in parts), values[0])
                for key, values in self.settings.sweep.items()
            }
        )

    def point(self, wildcards: Mapping[str, str]) -> GridPoint:
        if "combination" in wildcards:
            others = {key: value for key, value in wildcards.items() if key != "combination"}
            return self._variant_in(wildcards["combination"]).point(others)
        if "batch" not in wildcards:
            return GridPoint(self)
        batch, loss = wildcards["batch"], wildcards["loss"]
        weights = self.batches.get(batch) or re.findall(r"^J([\d.]+)$", batch)
        if not weights:
            raise SettingsError(f"There is no batch {batch}. Allowed: {', '.join(self.batches)}.")
        parsed = parse_arguments(weight=weights[0], loss=loss, realization=wildcards["realization"])
        scenario = wildcards.get("scenario", UNLIMITED)
        point = self.single(Condition(scenario, parsed.realization, parsed.loss), parsed.weight)
        if batch in self.batches:
            point = point._replace(batch=batch, weights=self.batches[batch])
        known = (INTACT,) if parsed.loss == 0 else SCENARIOS
        written = point.wildcards()
        if scenario not in known or any(written.get(k, v) != v for k, v in wildcards.items()):
            raise SettingsError(
                "Allowed: numbers without spare zeros, as in r0/loss0.3/J1, and at this loss the "
                f"scenario {' or '.join(known)}."
            )
        return point

    def single(self, condition: Condition, weight: float) -> GridPoint:
        return GridPoint(self, condition, batch_name(weight, 0), (weight,))

    def batched(self, condition: Condition, weight: float) -> GridPoint:
        """A point off the study's grid gets files of its own, so that it disturbs no batch."""
        if not self.grid.contains(condition, weight):
            return self.single(condition, weight)
        name = batch_name(weight, self.settings.batch_width)
        return GridPoint(self, condition, name, self.batches[name])

    def cover(self, grid: Grid) -> Iterator[GridPoint]:
        firsts = {self.batched(Condition(INTACT, 0, 0.0), w).batch: w for w in grid.weights}
        for condition in grid.conditions():
            shared = self.grid.contains(condition, self.grid.weights[0])
            for weight in firsts.values() if shared else grid.weights:
                yield self.batched(condition, weight)


class GridPoint(NamedTuple):
    """A batch of weights under one condition. Tables and figures have neither."""

    variant: Variant
    condition: Condition = Condition("", 0, 0.0)
    batch: str = ""
    weights: tuple[float, ...] = ()

    @property
    def settings(self) -> Settings:
        return self.variant.settings

    def wildcards(self) -> dict[str, str]:
        names = {key: str(value) for key, value in self.condition._asdict().items()}
        return names | {"loss": number_name(self.condition.loss), "batch": self.batch}


# A rule's input names one of these. Each takes the job's point, and gives those of its inputs.


def here(point: GridPoint) -> Iterator[GridPoint]:
    yield point


def every_combination(point: GridPoint) -> Iterator[GridPoint]:
    return (GridPoint(point.variant.variant(one)) for one in combinations(point.settings.sweep))


def if_calibrated(point: GridPoint) -> Iterator[GridPoint]:
    if is_compensated(point.condition.scenario) and point.settings.homeostasis.scope == "network":
        yield _in_its_batch(point, point.condition)


def if_adapted(point: GridPoint) -> Iterator[GridPoint]:
    if is_compensated(point.condition.scenario) and point.settings.homeostasis.scope == "neuron":
        yield _in_its_batch(point, point.condition)


def intact(point: GridPoint) -> Iterator[GridPoint]:
    yield _in_its_batch(point, point.condition.intact())


def _in_its_batch(point: GridPoint, condition: Condition) -> GridPoint:
    if point.batch in point.variant.batches:
        return point._replace(condition=condition)
    return point.variant.batched(condition, point.weights[0])


def whole_grid(point: GridPoint) -> Iterator[GridPoint]:
    return point.variant.cover(point.variant.grid)


def capacity_grid(point: GridPoint) -> Iterator[GridPoint]:
    """Checked here, as its files may be asked for without `capacity.enabled`."""
    refuse(capacity_complaints(point.settings))
    refuse_too_large(point.settings, capacity=True)
    return point.variant.cover(Grid.of_capacity(point.settings))


def if_stability(
    at: Callable[[GridPoint], Iterable[GridPoint]],
) -> Callable[[GridPoint], Iterable[GridPoint]]:
    return lambda point: at(point) if point.settings.stability.enabled else ()


def checked_points(point: GridPoint) -> Iterator[GridPoint]:
    count = point.settings.cross_check.points if is_cross_checked(point.settings) else 0
    return (point.variant.single(*one) for one in point.variant.grid.sample(count))


def raster_examples(point: GridPoint) -> Iterator[GridPoint]:
    examples = point.settings.examples
    for scenario, loss in ((INTACT, 0.0), *((name, examples.loss) for name in SCENARIOS)):
        yield point.variant.single(Condition(scenario, examples.realization, loss), examples.weight)


def twin_examples(point: GridPoint) -> Iterator[GridPoint]:
    examples = point.settings.examples
    for weight in (examples.stable_weight, examples.chaotic_weight):
        yield point.variant.single(Condition(INTACT, examples.realization, 0.0), weight)
