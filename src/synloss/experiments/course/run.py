"""The course of the disease: years pass between short runs, the *windows*.

Each step runs the network as it then is. Its relative rate x, the E rate over the healthy one,
moves the homeostatic factor c and the share of synapses that is left:

    Δlog c    = (step/τ)·(target − x)/(target + x)
    Δlog left = −step·loss_rate·(1 + toxicity·max(x − 1, 0))
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from synloss.experiments.course.windows import Windows
from synloss.model.builder import damage_of
from synloss.model.changes import least_threshold_factor
from synloss.model.circuits import circuit_of
from synloss.model.compensation import THRESHOLD, effects, factor_bounds, scaled_parts
from synloss.settings import Course, Settings
from synloss.settings.scenarios import factor_limit, is_compensated
from synloss.settings.treatments import Treatment, effects_in, path_name

_PROBE = 1.1  # factor by which to find out whether scaling up raises the rate


def course_rows(
    settings: Settings, scenario: str, realization: int, weight: float, treatment: Treatment
) -> Iterator[dict[str, Any]]:
    """Yield a row for each step of one course at `weight`, J in mV."""
    course, runaway = settings.course, settings.analysis.runaway_factor
    place = {"realization": realization, "weight": weight, "scenario": scenario}
    windows = Windows(settings, scenario, realization, weight)
    direction = _direction(settings, windows) if is_compensated(scenario) else 0
    # A population that dies keeps one neuron.
    dying = circuit_of(settings).group(*damage_of(settings).dying).values()
    greatest_loss = min((1 - 1 / population.size for population in dying), default=1.0)
    # A window is stopped at a relative rate that alone lifts the one-year mean above the runaway
    # factor, so stopping never changes a course's outcome.
    steps_a_year = steps_in_yearly_mean(course.step)
    ceiling, last_year = runaway * steps_a_year, deque[float](maxlen=steps_a_year)
    left, scale = 1.0, 1.0
    for step in range(round(course.years / course.step)):
        year = round(step * course.step, 9)
        given = effects_in(treatment, year)
        cells = excitability(course, year), given.get("changes", {})
        row = windows.run(step, min(1 - left, greatest_loss), scale, *cells, ceiling)
        yield {**place, "treatment": path_name(treatment), "year": year, **row}

        x = row["relative_rate"] or 0.0
        last_year.append(x)
        if sum(last_year) > ceiling:
            ceiling = runaway  # the course has ignited, so its further windows need cost little
        excess = min(max(x, 1), runaway) - 1
        loss_rate = given.get("loss_rate", course.loss_rate) * (1 + course.toxicity * excess)
        left *= math.exp(-course.step * loss_rate)
        if direction and row["relative_rate"] is not None:
            scale *= math.exp(direction * homeostatic_move(course, given, x))
            limit = given.get("limit", factor_limit(settings, scenario))
            scale = _within_bounds(settings, scale, limit, treatment, year + course.step)


def homeostatic_move(course: Course, given: Mapping[str, float], x: float) -> float:
    """Return the change of log factor in one step, at the relative rate `x`."""
    tau, target = given.get("tau", course.tau), given.get("target", 1.0)
    return course.step / tau * (target - x) / (target + x)


def excitability(course: Course, year: float) -> float:
    """Return the divisor of the E neurons' threshold in this year."""
    return float(np.interp(year, list(course.excitability), list(course.excitability.values())))


def steps_in_yearly_mean(step: float) -> int:
    """Return how many steps of `step` years lie within half a year of one, that one included."""
    return 2 * math.floor(0.5 / step + 1e-9) + 1


def _within_bounds(
    settings: Settings, scale: float, limit: float, treatment: Treatment, year: float
) -> float:
    """Return the nearest allowed factor. The threshold that it gives in `year` is above reset."""
    lowest, highest = factor_bounds(settings, limit)
    if THRESHOLD in scaled_parts(settings):
        drug = effects_in(treatment, round(year, 9)).get("changes", {})
        by_drug = least_threshold_factor(circuit_of(settings), drug)
        divisor = excitability(settings.course, year) / by_drug
        highest = min(highest, factor_bounds(settings, math.inf)[1] / divisor)
    return min(max(scale, lowest), highest)


def _direction(settings: Settings, windows: Windows) -> int:
    """Return +1 if a larger factor raises the rate, and −1 if it lowers it.

    Where the factor acts on parts of both kinds, the healthy network is asked.
    """
    if len(signs := effects(circuit_of(settings), scaled_parts(settings))) == 1:
        return signs.pop()
    lower, higher = (windows.healthy_count(scale) for scale in (1 / _PROBE, _PROBE))
    return 1 if higher >= lower else -1
