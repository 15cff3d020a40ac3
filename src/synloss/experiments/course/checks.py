"""Checks the section `course` against itself and the rest of the settings."""

import math
from collections.abc import Iterator

from synloss.experiments.checks.circuit import change_complaints
from synloss.experiments.checks.common import complaint, input_complaints
from synloss.experiments.checks.neurons import reset_complaints
from synloss.model.circuits import circuit_of
from synloss.settings import Course, Settings
from synloss.settings.neuron_models import MODELS
from synloss.settings.scenarios import is_compensated
from synloss.settings.treatments import effects_in, treatments_in

MOST_STEPS = 100_000
_SHORTEST_WINDOW = 100  # ms; anything less was probably meant in seconds
_STEPS_PER_TAU = 5  # with fewer, the factor overshoots and ignites the network


def course_complaints(settings: Settings) -> Iterator[str]:
    course, steps = settings.course, settings.course.years / settings.course.step
    if not (1 <= round(steps) <= MOST_STEPS and math.isclose(steps, round(steps))):
        allowed = f"1 to {MOST_STEPS:,} whole steps of course.step ({course.step:g} years)"
        yield complaint("course.years", course.years, allowed)
        return
    if course.window <= (warmup := settings.analysis.warmup):
        yield complaint("course.window", course.window, f"above analysis.warmup ({warmup:g} ms)")
    yield from input_complaints(settings, "course.window", course.window)
    yield from _treatment_complaints(course)
    yield from _threshold_complaints(settings)
    if any(map(is_compensated, settings.scenarios)):
        yield from _homeostasis_complaints(settings)


def course_cautions(settings: Settings) -> Iterator[str]:
    """Yield a warning for a window too short to measure a rate, and for each idle treatment."""
    if (window := settings.course.window) < _SHORTEST_WINDOW:
        yield f"course.window is only {window:g} ms. For seconds, write `{window:g} s`."
    by_scenario = [treatments_in(settings.course, scenario) for scenario in settings.scenarios]
    for name in settings.course.treatments:
        if not any(acting.get(name) for acting in by_scenario):
            yield (
                f"course.treatments has {name}, which acts in none of the treated scenarios. "
                "It needs one that is both in scenarios and in course.treated: limited for a "
                "limit, and limited or unlimited for tau and target."
            )


def _homeostasis_complaints(settings: Settings) -> Iterator[str]:
    course = settings.course
    taus = {"course.tau": course.tau}
    taus |= {f"tau of {name}": t["tau"] for name, t in course.treatments.items() if "tau" in t}
    for name, tau in taus.items():
        if course.step > tau / _STEPS_PER_TAU + 1e-9:
            yield (
                f"course.step is {course.step:g}, so long that homeostasis would overshoot. "
                f"Allowed: at most {tau / _STEPS_PER_TAU:g}, a fifth of {name} ({tau:g} years)."
            )
    if (scope := settings.homeostasis.scope) != "network":
        yield (
            f"homeostasis.scope is {scope}, but one course.window has too few spikes of each "
            f"{scope} to steer a factor of its own. Allowed in a course: network."
        )
    if (group := settings.homeostasis.restores) not in ("all", "E"):
        yield f"homeostasis.restores is {group}. Allowed in a course, which steers by E: all or E."


def _treatment_complaints(course: Course) -> Iterator[str]:
    for name, treatment in course.treatments.items():
        first = round(math.ceil(treatment["start"] / course.step - 1e-9) * course.step, 9)
        if first >= course.years or not effects_in(treatment, first):
            yield (
                f"course.treatments has {name}, which starts in year {treatment['start']:g} and "
                f"covers no step. Allowed: a span that holds a multiple of course.step "
                f"({course.step:g}) below course.years ({course.years:g})."
            )


def _threshold_complaints(settings: Settings) -> Iterator[str]:
    """Yield complaints about the excitability and the drugs, together with `damage.changes`."""
    circuit, divisors = circuit_of(settings), settings.course.excitability.values()
    for neuron in circuit.neurons("E"):
        if "threshold" not in MODELS[neuron.model].names and set(divisors) != {1}:
            yield (
                f"course.excitability has {max(divisors, key=lambda value: abs(value - 1)):g}, but "
                f"{neuron.model} has no threshold to move. Allowed with this model: 1."
            )
    excitable = {f"course.excitability {max(divisors):g}": {"threshold": {"E": 1 / max(divisors)}}}
    untreated = {"damage.changes": settings.damage.changes, **excitable}
    yield from (found := list(reset_complaints(circuit, untreated)))
    for name, treatment in settings.course.treatments.items():
        key, drug = f"course.treatments.{name}.changes", treatment.get("changes", {})
        yield from change_complaints(circuit, key, drug)
        if not found:
            yield from reset_complaints(circuit, {key: drug, **untreated})
