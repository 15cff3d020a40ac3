"""Where in a study a job works, and how its wildcards spell that."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from synloss.errors import SettingsError
from synloss.plan.grid import Condition, Grid, batch_name, number_name
from synloss.plan.limits import refuse_too_large
from synloss.settings.consistency import capacity_complaints
from synloss.settings.engine_limits import is_cross_checked
from synloss.settings.names import INTACT, SCENARIOS
from synloss.settings.parsing import flatten, parse_point, refuse
from synloss.settings.schema import Settings
from synloss.settings.sweeps import Combination, combinations, combined, spelled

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

    def place(self, wildcards: Mapping[str, str]) -> Place:
        if "combination" in wildcards:
            others = {key: value for key, value in wildcards.items() if key != "combination"}
            return self._variant_in(wildcards["combination"]).place(others)
        if "batch" not in wildcards:
            return Place(self)
        batch, loss = wildcards["batch"], wildcards["loss"]
        weights = self.batches.get(batch) or re.findall(r"^J([\d.]+)$", batch)
        if not weights:
            raise SettingsError(f"There is no batch {batch}. Allowed: {', '.join(self.batches)}.")
        point = parse_point(weight=weights[0], loss=loss, realization=wildcards["realization"])
        scenario = wildcards.get("scenario", "unlimited")
        place = self.single(Condition(scenario, point.realization, point.loss), point.weight)
        if batch in self.batches:
            place = place._replace(batch=batch, weights=self.batches[batch])
        known = (INTACT,) if point.loss == 0 else SCENARIOS
        written = place.wildcards()
        if scenario not in known or any(written.get(k, v) != v for k, v in wildcards.items()):
            raise SettingsError(
                "Allowed: numbers without spare zeros, as in r0/loss0.3/J1, and at this loss the "
                f"scenario {' or '.join(known)}."
            )
        return place

    def single(self, condition: Condition, weight: float) -> Place:
        return Place(self, condition, batch_name(weight, 0), (weight,))

    def batched(self, condition: Condition, weight: float) -> Place:
        """A point off the study's grid gets files of its own, so that it disturbs no batch."""
        if not self.grid.contains(condition, weight):
            return self.single(condition, weight)
        name = batch_name(weight, self.settings.batch_width)
        return Place(self, condition, name, self.batches[name])

    def cover(self, grid: Grid) -> Iterator[Place]:
        firsts = {self.batched(Condition(INTACT, 0, 0.0), w).batch: w for w in grid.weights}
        for condition in grid.conditions():
            shared = self.grid.contains(condition, self.grid.weights[0])
            for weight in firsts.values() if shared else grid.weights:
                yield self.batched(condition, weight)


class Place(NamedTuple):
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


# A rule's input names one of these. Each takes the job's place, and gives those of its inputs.


def here(place: Place) -> Iterator[Place]:
    yield place


def every_combination(place: Place) -> Iterator[Place]:
    return (Place(place.variant.variant(one)) for one in combinations(place.settings.sweep))


def if_calibrated(place: Place) -> Iterator[Place]:
    if place.condition.is_calibrated and place.settings.homeostasis.scope == "network":
        yield _in_its_batch(place, place.condition)


def if_adapted(place: Place) -> Iterator[Place]:
    if place.condition.is_calibrated and place.settings.homeostasis.scope == "neuron":
        yield _in_its_batch(place, place.condition)


def intact(place: Place) -> Iterator[Place]:
    yield _in_its_batch(place, Condition(INTACT, place.condition.realization, 0.0))


def _in_its_batch(place: Place, condition: Condition) -> Place:
    if place.batch in place.variant.batches:
        return place._replace(condition=condition)
    return place.variant.batched(condition, place.weights[0])


def whole_grid(place: Place) -> Iterator[Place]:
    return place.variant.cover(place.variant.grid)


def capacity_grid(place: Place) -> Iterator[Place]:
    """Checked here, as its files may be asked for without `capacity.enabled`."""
    refuse(capacity_complaints(place.settings))
    refuse_too_large(place.settings, capacity=True)
    return place.variant.cover(Grid.of_capacity(place.settings))


def if_stability(at: Callable[[Place], Iterable[Place]]) -> Callable[[Place], Iterable[Place]]:
    return lambda place: at(place) if place.settings.stability.enabled else ()


def checked_points(place: Place) -> Iterator[Place]:
    count = place.settings.cross_check.points if is_cross_checked(place.settings) else 0
    return (place.variant.single(*point) for point in place.variant.grid.sample(count))


def raster_examples(place: Place) -> Iterator[Place]:
    examples = place.settings.examples
    for scenario, loss in ((INTACT, 0.0), *((name, examples.loss) for name in SCENARIOS)):
        yield place.variant.single(Condition(scenario, examples.realization, loss), examples.weight)


def twin_examples(place: Place) -> Iterator[Place]:
    examples = place.settings.examples
    for weight in (examples.stable_weight, examples.chaotic_weight):
        yield place.variant.single(Condition(INTACT, examples.realization, 0.0), weight)
