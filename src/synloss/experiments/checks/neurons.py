"""Checks the neurons of a circuit against their model and the rest of the settings."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

from synloss.experiments.checks.common import complaint
from synloss.model.changes import least_threshold_factor
from synloss.model.circuit import Circuit, Population
from synloss.settings import Settings
from synloss.settings.defaults import DEFAULTS
from synloss.settings.names import Factors
from synloss.settings.neuron_models import MODELS, SHARED_KEYS, has_precise_times
from synloss.settings.rounding import is_multiple

_SUSPECT_RESET = -40  # mV; anything lower was probably meant as an absolute potential


def neuron_complaints(settings: Settings, circuit: Circuit) -> Iterator[str]:
    """Yield a complaint for each value of a neuron that rules out a simulation."""
    step, mechanism = settings.simulation.resolution, settings.homeostasis.mechanism

    def check(group: str, population: Population) -> Iterator[str]:
        neuron, key = population.neuron, population.key
        names, parameters = MODELS[neuron.model].names, dict(neuron.parameters)
        if "tau_ref" in names and not is_multiple(neuron.tau_ref, step):
            allowed = f"a multiple of simulation.resolution ({step:g} ms)"
            yield complaint(key("tau_ref"), neuron.tau_ref, allowed, "is off the time grid")
        # The two synaptic time constants may be set apart. Anything else would contradict a key.
        ours = {name: key(field) for field, name in names.items() if field != "tau_s"}
        ours |= {"tau_syn_in": "neuron.tau_inh"} if neuron.tau_inh else {}
        ours["V_m"] = "the random initial state"
        for name in sorted(parameters.keys() & ours):
            yield (
                f"{key('parameters')} has {name}, which follows from {ours[name]}. "
                "Allowed: the model's other parameters."
            )
        if neuron.steady and ("I_e" in parameters or "tau_m" not in names):
            yield (
                f"populations.{group}.background has steady. Allowed: that only in a model with "
                "tau_m, and without I_e among the neuron's parameters."
            )
        if mechanism == "threshold" and population.kind == "E" and "threshold" not in names:
            yield (
                f"homeostasis.mechanism is threshold, but {neuron.model} has no threshold to move. "
                "Allowed with this model: synapses."
            )

    return _for_each_population(circuit, check)


def reset_complaints(circuit: Circuit, changes: Mapping[str, Factors]) -> Iterator[str]:
    """Yield a complaint for each threshold that is not above its reset, or may not stay so.

    `changes` has all that may act at one time, by the key that gives them.
    """

    def check(name: str, population: Population) -> Iterator[str]:
        neuron, key = population.neuron, population.key
        factors = {k: least_threshold_factor(circuit, each, name) for k, each in changes.items()}
        lowest = neuron.threshold * math.prod(factors.values())
        if "reset" not in MODELS[neuron.model].names or lowest > neuron.reset:
            return
        if neuron.threshold <= neuron.reset:
            allowed = f"below {key('threshold')} ({neuron.threshold:g} mV)"
            yield f"{key('reset')} is {neuron.reset:g}. Allowed: {allowed}."
        else:
            yield (
                f"{' and '.join(k for k in factors if factors[k] < 1)} can take the threshold of "
                f"{name} to {lowest:g} mV. Allowed: above its reset ({neuron.reset:g} mV)."
            )

    return _for_each_population(circuit, check)


def shift_complaints(settings: Settings, circuit: Circuit) -> Iterator[str]:
    """Yield a complaint if a model would round the late spike of the drive to another time."""
    shift, step = settings.perturbation.shift, settings.simulation.resolution
    if circuit.drive and shift and not is_multiple(shift, step):
        for model in {n.model for n in circuit.neurons() if not has_precise_times(n.model)}:
            allowed = f"a multiple of simulation.resolution ({step:g} ms)"
            yield complaint("perturbation.shift", shift, allowed, f"{model} rounds to its steps")


def neuron_cautions(circuit: Circuit) -> Iterator[str]:
    """Yield a warning for each value of a neuron that no model in use has, or that looks wrong."""

    def values(population: Population, names: Iterable[str]) -> list[tuple[str, float]]:
        names = [*names, "tau_inh"] if "tau_s" in names else names
        return [(population.key(name), getattr(population.neuron, name)) for name in names]

    populations = circuit.populations.values()
    used = {pair for p in populations for pair in values(p, MODELS[p.neuron.model].names)}

    def check(_: str, population: Population) -> Iterator[str]:
        if (reset := population.neuron.reset) <= _SUSPECT_RESET:
            yield (
                f"{population.key('reset')} is {reset:g} mV. Potentials count from rest, so that "
                f"is {-reset:g} mV below rest. For a reset to rest, write 0."
            )
        for key, value in values(population, SHARED_KEYS):
            if (key, value) not in used and value != DEFAULTS[key]:
                yield f"{key} has no effect, as {population.neuron.model} has no such parameter."

    return _for_each_population(circuit, check)


def _for_each_population(
    circuit: Circuit, check: Callable[[str, Population], Iterable[str]]
) -> Iterator[str]:
    """Yield each sentence of a check once. In a named circuit, it says where it first applies."""
    said: dict[str, str] = {}
    for name, population in circuit.populations.items():
        for sentence in check(name, population):
            said.setdefault(sentence, circuit.name and f"In populations.{name} of {circuit.name}: ")
    return (where + sentence for sentence, where in said.items())
