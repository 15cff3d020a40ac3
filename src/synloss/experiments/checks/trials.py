"""Tries out, before any work, what reading cannot judge: the user's code and NEST's models."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from synloss.engines.choice import with_engine
from synloss.engines.isolation import in_own_process
from synloss.engines.units import needs_nest, peak_per_current
from synloss.experiments.catalog import EXPERIMENTS
from synloss.inputs.code.functions import is_function, name_of
from synloss.model.builder import NetworkBuilder, changed_outlines
from synloss.model.circuit import NeuronModel
from synloss.model.circuits import circuit_of
from synloss.model.stimulus import own_spikes
from synloss.model.streams import Streams
from synloss.model.weights import reference_peaks
from synloss.settings import Settings
from synloss.settings.scenarios import NO_HOMEOSTASIS, Condition
from synloss.settings.sweeps import variants_of

_ONLY_RNG = "Allowed: random numbers from the argument `rng` alone."


def user_function_complaints(settings: Settings) -> Iterator[str]:
    """Call the user's functions twice, and yield a complaint for each whose results differ.

    Every job calls them anew, so a run and its twin would silently get different networks.
    """
    named = {"network.wiring": settings.network.wiring, "damage.order": settings.damage.order}
    users = [f"{key} is {name_of(value)}" for key, value in named.items() if is_function(value)]
    if users and not np.array_equal(_synapses(settings), _synapses(settings)):
        yield f"{' and '.join(users)}, which gives another network at each call. {_ONLY_RNG}"
    given = settings.stimulus.spikes
    if given and not all(map(np.array_equal, _stimulus(settings), _stimulus(settings))):
        yield f"stimulus.spikes is {name_of(given)}, with other spikes at each call. {_ONLY_RNG}"


def _synapses(settings: Settings) -> np.ndarray:
    builder = NetworkBuilder.at(settings, Condition(NO_HOMEOSTASIS, 0, 0.5))
    return np.array(replace(builder, duration=0).damaged.synapses())


def _stimulus(settings: Settings) -> list[np.ndarray]:
    stimulus: Any = own_spikes(settings, circuit_of(settings), Streams(settings.seed, 0), np.inf)
    return [*stimulus.spikes.arrays(), stimulus.targets, stimulus.weights]


def try_neuron_models(settings: Settings) -> None:
    """Raise a SettingsError if NEST refuses a neuron's parameters, or no weight gives its PSP."""
    cases = set()
    for variant in (v for v in variants_of(settings) if with_engine(v).engine == "nest"):
        shown = variant.examples
        examples = shown.weight, shown.stable_weight, shown.chaotic_weight
        weights = [e.grid(variant).weights[-1] for e in EXPERIMENTS if e.is_enabled(variant)]
        weights += examples if shown.enabled else ()
        for network in (each.with_weight(max(weights)) for each in changed_outlines(variant)):
            for name, population in network.populations.items():
                if needs_nest(neuron := population.neuron.nominal):
                    peaks = reference_peaks(network, name)
                    cases |= {(neuron, peak, network.resolution) for peak in peaks}
    if cases:
        in_own_process(_convert, sorted(cases, key=repr))  # planning itself never imports NEST


def _convert(cases: list[tuple[NeuronModel, float, float]]) -> None:
    for case in cases:
        peak_per_current(*case)
