"""Where a job's inputs come from. A rule names one of these functions in `made_by(rule, at=...)`.

Each takes the job's own grid point, and yields the points of the files that it reads.
"""

from collections.abc import Callable, Iterable
from itertools import product

from synloss.experiments.catalog import COURSE, STEADY
from synloss.experiments.checks.study import is_cross_checked
from synloss.experiments.record import Experiment
from synloss.jobs.points import GridPoint
from synloss.settings.scenarios import INTACT, SCENARIOS, Condition, is_compensated
from synloss.settings.sweeps import combinations
from synloss.settings.treatments import path_name, treatments_in

Points = Iterable[GridPoint]


def here(point: GridPoint) -> Points:
    yield point


def every_combination(point: GridPoint) -> Points:
    """Return a point for each combination of the sweep."""
    return map(GridPoint, map(point.variant.variant, combinations(point.settings.sweep)))


def if_calibrated(point: GridPoint) -> Points:
    """Yield the job's point if it needs a search for one shared factor."""
    if is_compensated(point.condition.scenario) and point.settings.homeostasis.scope == "network":
        yield _in_its_batch(point, point.condition)


def if_adapted(point: GridPoint) -> Points:
    """Yield the job's point if each neuron or population adapts its own factor."""
    if is_compensated(point.condition.scenario) and point.settings.homeostasis.scope != "network":
        yield _in_its_batch(point, point.condition)


def intact(point: GridPoint) -> Points:
    """Yield the same realization and weights without loss."""
    yield _in_its_batch(point, point.condition.intact())


def _in_its_batch(point: GridPoint, condition: Condition) -> GridPoint:
    """Return the point under another condition, in the batch that holds its weights."""
    if point.batch in point.variant.batches:
        return point._replace(condition=condition)
    return point.variant.batched(condition, point.weights[0])


def grid_of(experiment: Experiment) -> Callable[[GridPoint], Points]:
    """Return a function that gives the points of an experiment's grid."""
    return lambda point: point.variant.cover(point.variant.checked_grid(experiment))


whole_grid = grid_of(STEADY)


def courses(point: GridPoint) -> Points:
    """Yield the point of each course of the disease, after checking its settings."""
    grid, course = point.variant.checked_grid(COURSE), point.settings.course
    for scenario in grid.scenarios:
        for name in dict.fromkeys(map(path_name, treatments_in(course, scenario).values())):
            for realization, weight in product(range(grid.realizations), grid.weights):
                single = point.variant.single(Condition(scenario, realization, 0.0), weight)
                yield single._replace(treatment=name)


def checked_points(point: GridPoint) -> Points:
    """Return the points that NEST runs again, to check the study's engine."""
    count = point.settings.cross_check.points if is_cross_checked(point.settings) else 0
    return (point.variant.single(*chosen) for chosen in point.variant.grid.sample(count))


def raster_examples(point: GridPoint) -> Points:
    """Yield the four runs of the raster figure."""
    examples = point.settings.examples
    for scenario, loss in ((INTACT, 0.0), *((name, examples.loss) for name in SCENARIOS)):
        yield point.variant.single(Condition(scenario, examples.realization, loss), examples.weight)


def twin_examples(point: GridPoint) -> Points:
    """Yield the two runs of the twin figure."""
    examples = point.settings.examples
    for weight in (examples.stable_weight, examples.chaotic_weight):
        yield point.variant.single(Condition(INTACT, examples.realization, 0.0), weight)


def recordings(point: GridPoint) -> Points:
    """Return a point for each file, or part of one, that the table of recordings names."""
    return (point._replace(recording=name) for name in point.variant.recordings)
