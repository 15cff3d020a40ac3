"""The stages that fan out over the grid, each with the settings that it depends on."""

from collections import defaultdict
from typing import Any, NamedTuple

from synloss.model import INTACT
from synloss.plan.grid import Condition, Grid
from synloss.plan.layout import Layout, batch_name, number_name
from synloss.plan.tasks import Task, Tasks
from synloss.settings import Settings

_NETWORK = ("engine", "seed", "network", "neuron", "drive", "simulation.resolution")
_SEARCH = tuple(
    f"homeostasis.{key}"
    for key in ("scales", "duration", "tolerance", "max_evaluations", "max_scale")
)
_FILTER = ("analysis.filter_tau", "analysis.filter_step")
_READOUT = tuple(
    f"capacity.{key}" for key in ("duration", "warmup", "sample_step", "delays", "filter_tau")
)
_ENGINE_PACKAGE = {"nest": "nest-simulator", "fast": "numba"}


class Batch(NamedTuple):
    name: str
    weights: tuple[float, ...]

    @classmethod
    def of_one(cls, weight: float) -> "Batch":
        return cls(batch_name(weight, 0), (weight,))


class Simulations:
    def __init__(self, settings: Settings, files: Layout, tasks: Tasks) -> None:
        self._engine, self._width = settings.engine, settings.batch_width
        self._files, self._tasks, self._grid = files, tasks, Grid.of_study(settings)
        members = defaultdict(list)
        for weight in settings.weights:
            members[batch_name(weight, self._width)].append(weight)
        batches = [Batch(name, tuple(weights)) for name, weights in members.items()]
        self._batches = {weight: batch for batch in batches for weight in batch.weights}

    def batch_of(self, condition: Condition, weight: float) -> Batch:
        """A point off the study's grid gets files of its own, so that it disturbs no batch."""
        on_grid = self._grid.contains(condition, weight)
        return self._batches[weight] if on_grid else Batch.of_one(weight)

    def batches(self, grid: Grid) -> list[tuple[Condition, Batch]]:
        """The jobs that cover a grid."""
        by_kind: dict[bool, list[Batch]] = {}
        jobs = []
        for condition in grid.conditions():
            shared = self._grid.contains(condition, self._grid.weights[0])
            if shared not in by_kind:
                batches = (self.batch_of(condition, weight) for weight in grid.weights)
                by_kind[shared] = list({batch.name: batch for batch in batches}.values())
            jobs += [(condition, batch) for batch in by_kind[shared]]
        return jobs

    def calibration(self, condition: Condition, batch: Batch) -> Task:
        uses = (*_NETWORK, "lesion", *_SEARCH)
        point = {"realization": condition.realization, "loss": condition.loss}
        path = self._path(self._files.calibration, condition, batch)
        return self._tasks.add("calibrate", path, uses, {}, point, batch.weights, **self._code())

    def spikes(self, condition: Condition, batch: Batch, example: bool = False) -> Task:
        pattern = self._files.example_spikes if example else self._files.spikes
        return self._scaled_run("simulate", pattern, condition, batch, ("simulation.duration",))

    def twins(self, condition: Condition, batch: Batch, example: bool = False) -> Task:
        pattern = self._files.example_twins if example else self._files.twins
        inputs = {"spikes": [self.spikes(condition, batch, example)]}
        uses = ("perturbation",)
        return self._add("simulate_twin", pattern, condition, batch, uses, inputs, **self._code())

    def measures(self, condition: Condition, batch: Batch) -> Task:
        uses = (*_FILTER, "analysis.fano_bin", "analysis.late_window")
        inputs = self._pair(condition, batch, example=False)
        return self._add("analyse", self._files.measures, condition, batch, uses, inputs)

    def example_sensitivity(self, condition: Condition, batch: Batch) -> Task:
        pattern = self._files.example_sensitivity
        inputs = self._pair(condition, batch, example=True)
        return self._add("analyse_example", pattern, condition, batch, _FILTER, inputs)

    def capacity(self, condition: Condition, batch: Batch) -> Task:
        return self._scaled_run(
            "measure_capacity", self._files.capacity, condition, batch, _READOUT
        )

    def cross_check(self, condition: Condition, batch: Batch) -> Task:
        uses = ("simulation.duration", "cross_check.duration")
        pattern = self._files.cross_check
        return self._scaled_run("cross_check", pattern, condition, batch, uses, also="nest")

    def _pair(self, condition: Condition, batch: Batch, example: bool) -> dict[str, list[Task]]:
        return {
            "spikes": [self.spikes(condition, batch, example)],
            "twins": [self.twins(condition, batch, example)],
        }

    def _scaled_run(
        self,
        stage: str,
        pattern: str,
        condition: Condition,
        batch: Batch,
        uses: tuple[str, ...],
        also: str | None = None,
    ) -> Task:
        """A stage that runs the network with the factor of its scenario."""
        uses += _NETWORK if condition.scenario == INTACT else (*_NETWORK, "lesion")
        uses += ("homeostasis.limit",) if condition.scenario == "limited" else ()
        searches = []
        if condition.is_calibrated:
            searches = [self.calibration(condition, self.batch_of(condition, batch.weights[0]))]
        inputs = {"calibration": searches}
        return self._add(stage, pattern, condition, batch, uses, inputs, **self._code(also))

    def _add(
        self,
        stage: str,
        pattern: str,
        condition: Condition,
        batch: Batch,
        uses: tuple[str, ...],
        inputs: dict[str, list[Task]],
        **code: Any,
    ) -> Task:
        path = self._path(pattern, condition, batch)
        return self._tasks.add(
            stage, path, uses, inputs, condition._asdict(), batch.weights, **code
        )

    def _code(self, also: str | None = None) -> dict[str, Any]:
        engines = [self._engine, also] if also else [self._engine]
        return {
            "modules": tuple(f"synloss.engines.{name}" for name in engines),
            "packages": ("numpy", *(_ENGINE_PACKAGE[name] for name in engines)),
        }

    @staticmethod
    def _path(pattern: str, condition: Condition, batch: Batch) -> str:
        fields = condition._asdict() | {"loss": number_name(condition.loss), "batch": batch.name}
        return pattern.format(**fields)
