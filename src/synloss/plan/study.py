"""A study's tables and figures, and through them all its tasks."""

from pathlib import Path
from typing import Any

from synloss.figures.catalogue import FIGURES
from synloss.model import INTACT, PROJECTIONS, SCENARIOS
from synloss.plan.grid import Condition, Grid
from synloss.plan.layout import Layout
from synloss.plan.limits import MOST_JOBS, capacity_job_count, refuse_too_many_jobs
from synloss.plan.simulations import Batch, Simulations
from synloss.plan.tasks import Task, Tasks
from synloss.settings import Settings

_MEAN_FIELD = (
    *(f"network.{key}" for key in ("size_exc", "inh_ratio", "density", "g")),
    *("neuron", "drive", "homeostasis.limit", "homeostasis.max_scale"),
)
_LESION = ("lesion", "homeostasis.scales")


class Study:
    def __init__(self, settings: Settings, scripts: Path) -> None:
        refuse_too_many_jobs(settings)
        self.settings = settings
        self.files = Layout(settings.study)
        self.grid = Grid.of_study(settings)
        self.tasks = Tasks(settings, scripts)
        self._simulations = Simulations(settings, self.files, self.tasks)
        self._sources = self._examples()  # what figures are drawn from, by name
        self.targets = self._main_tables() + self._cross_check() + self._figures(capacity=False)
        # Planned even if not enabled, so that a user can ask for its files.
        if capacity_job_count(settings) <= MOST_JOBS:
            capacity = self._capacity_tables() + self._figures(capacity=True)
            self.targets += capacity if settings.capacity.enabled else []

    def needed(self) -> list[Task]:
        """The targets and all that they are made from."""
        found, waiting = {}, list(self.targets)
        while waiting:
            task = waiting.pop()
            if task.path not in found:
                found[task.path] = task
                waiting += [source for group in task.inputs.values() for source in group]
        return list(found.values())

    def _main_tables(self) -> list[Task]:
        theory, every = self.settings.theory, list(PROJECTIONS)
        runs = self._runs("runs", self.grid)
        unspecific_losses = theory.unspecific_losses or theory.losses
        tables = [
            runs,
            self._table("summary", "summary", inputs={"runs": [runs]}, point=runs.recipe.point),
            self._theory("theory", theory.weights, theory.losses),
            self._theory("theory_unspecific", theory.weights, unspecific_losses, every),
            self._theory("theory_at_runs", self.grid.weights, self.grid.losses),
            self._table("exponential_fit", "exponential_fit"),
        ]
        evidence = ("runs", "theory", "theory_unspecific", "exponential_fit")
        inputs = {name: self._sources[name] for name in evidence}
        return [*tables, self._table("claims", "claims", inputs=inputs, point=_points(inputs))]

    def _runs(self, name: str, grid: Grid) -> Task:
        measures = [self._simulations.measures(*job) for job in self._simulations.batches(grid)]
        uses, inputs = ("analysis.runaway_factor",), {"measures": measures}
        return self._table(name, "runs", uses=uses, inputs=inputs, point=grid.as_point())

    def _theory(
        self,
        name: str,
        weights: tuple[float, ...],
        losses: tuple[float, ...],
        projections: list[str] | None = None,
    ) -> Task:
        point = {"weights": list(weights), "losses": list(losses), "projections": projections}
        uses = _MEAN_FIELD if projections else (*_MEAN_FIELD, *_LESION)
        return self._table(name, "theory", uses=uses, point=point)

    def _cross_check(self) -> list[Task]:
        if self.settings.engine == "nest" or not self.settings.cross_check.points:
            return []
        checks = [
            self._simulations.cross_check(condition, Batch.of_one(weight))
            for condition, weight in self.grid.sample(self.settings.cross_check.points)
        ]
        inputs = {"checks": checks}
        return [self._table("cross_check", "agreement", inputs=inputs, point=_points(inputs))]

    def _capacity_tables(self) -> list[Task]:
        grid = Grid.of_capacity(self.settings)
        wanted, points = set(grid.weights), []
        for condition, batch in self._simulations.batches(grid):
            weights = tuple(weight for weight in batch.weights if weight in wanted)
            points.append(self._simulations.capacity(condition, Batch(batch.name, weights)))
        uses, inputs = ("analysis.runaway_factor",), {"points": points}
        table = self._table("capacity", "capacity", uses=uses, inputs=inputs, point=grid.as_point())
        return [table, self._runs("capacity_runs", grid)]

    def _examples(self) -> dict[str, list[Task]]:
        examples, simulations = self.settings.examples, self._simulations
        intact = Condition(INTACT, examples.realization, 0.0)
        lesioned = [Condition(name, examples.realization, examples.loss) for name in SCENARIOS]
        raster = Batch.of_one(examples.weight)
        twins = [Batch.of_one(examples.stable_weight), Batch.of_one(examples.chaotic_weight)]
        return {
            "rasters": [simulations.spikes(one, raster, True) for one in (intact, *lesioned)],
            "example_spikes": [simulations.spikes(intact, batch, True) for batch in twins],
            "example_twins": [simulations.twins(intact, batch, True) for batch in twins],
            "example_sensitivity": [simulations.example_sensitivity(intact, b) for b in twins],
        }

    def _figures(self, capacity: bool) -> list[Task]:
        figures = []
        for name, figure in FIGURES.items():
            if ("capacity" in figure.inputs) == capacity:
                inputs = {source: self._sources[source] for source in figure.inputs}
                path, uses = self.files.figure(name), ("figures.dpi", *figure.uses)
                point = {"name": name, "module": figure.module, **_points(inputs)}
                modules = (f"synloss.figures.{figure.module}",)
                figures.append(self.tasks.add("figure", path, uses, inputs, point, (), modules))
        return figures

    def _table(self, name: str, stage: str, **details: Any) -> Task:
        task = self.tasks.add(stage, self.files.table(name), **details)
        self._sources[name] = [task]
        return task


def _points(inputs: dict[str, list[Task]]) -> dict[str, object]:
    """A task that reads whole files is outdated when they cover other points."""
    return {
        name: [[task.recipe.point, task.recipe.weights] for task in group]
        for name, group in inputs.items()
    }
