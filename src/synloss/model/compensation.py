"""Homeostasis turns a network into one with a factor on some of its *parts*.

A part is the threshold of the E neurons, or the weights of projections such as EE.
"""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from synloss.model.changes import least_threshold_factor
from synloss.model.circuit import Circuit, Pathway
from synloss.model.circuits import circuit_of
from synloss.model.network import Floats, Network
from synloss.settings import Settings

Scale: TypeAlias = float | Floats  # the homeostatic factor: for all, or by E neuron
THRESHOLD = "threshold"
_MOST_OF_THE_WAY = 0.95  # that a threshold may fall towards a reset above rest


def compensate(network: Network, parts: Sequence[str], scale: Scale) -> Network:
    """Return the network with the factor `scale` on each of these parts."""
    if THRESHOLD in parts:
        return _lower_threshold(network, scale)
    projections = dict(network.projections)
    for pathway in network.circuit.pathways(*parts):
        old = projections[pathway]
        projections[pathway] = replace(old, strength=old.strength * scale)
    return replace(network, projections=projections)


def _lower_threshold(network: Network, scale: Scale) -> Network:
    """The initial potentials are divided too, so that they stay below the threshold."""
    divisors = np.ones(network.size)
    divisors[: network.size_exc] = scale
    potentials, thresholds = network.potentials / divisors, network.thresholds / divisors
    return replace(network, potentials=potentials, thresholds=thresholds)


def effects(circuit: Circuit, parts: Sequence[str], idle: Container[Pathway] = ()) -> set[int]:
    """Return +1 for each part on which a larger factor raises the rate, and −1 for each other.

    Exciting E neurons, and inhibiting I neurons, raises it. Among several types of interneuron,
    input to one can act either way. `idle` projections do not count.
    """
    if THRESHOLD in parts:
        return {+1}
    kinds, signs = {name: p.kind for name, p in circuit.populations.items()}, set[int]()
    has_types = len(circuit.group("I")) > 1
    for source, target in (pathway for pathway in circuit.pathways(*parts) if pathway not in idle):
        sign = +1 if kinds[source] == kinds[target] else -1
        signs |= {sign, -sign} if has_types and kinds[target] == "I" else {sign}
    return signs


def scaled_parts(settings: Settings, scale: Scale = np.nan) -> tuple[str, ...]:
    """Return the names of the parts that homeostasis acts on; none if the factor is 1.

    A run without homeostasis has the factor 1, and so needs none of these settings.
    """
    if np.equal(scale, 1).all():
        return ()
    homeostasis = settings.homeostasis
    return homeostasis.scales if homeostasis.mechanism == "synapses" else (homeostasis.mechanism,)


def factor_range(settings: Settings) -> tuple[float, float]:
    """Return the lowest and the highest factor. A threshold stays finite, and above the reset."""
    highest = most = settings.homeostasis.max_scale
    if THRESHOLD not in scaled_parts(settings):
        return 0.0, most
    circuit, sick = circuit_of(settings), settings.damage.changes
    for name, population in circuit.group("E").items():
        if (neuron := population.neuron).reset > 0:
            start = neuron.threshold * least_threshold_factor(circuit, sick, name)
            highest = min(highest, start / (start - _MOST_OF_THE_WAY * (start - neuron.reset)))
    return 1 / most, highest


def factor_bounds(settings: Settings, limit: float) -> tuple[float, float]:
    """Return the range of a factor that adapts step by step, and may go from 1/limit to limit."""
    most = min(settings.homeostasis.max_scale, limit)
    return 1 / most, min(most, factor_range(settings)[1])


def adapting_populations(circuit: Circuit, parts: Sequence[str]) -> list[str]:
    """Return the populations whose neurons can each have a factor of their own on these parts."""
    reached = ["E"] if THRESHOLD in parts else [target for _, target in circuit.pathways(*parts)]
    return list(circuit.group(*reached))


def restored_group(settings: Settings) -> str:
    """Return the group of neurons whose rate homeostasis restores.

    Where neurons or populations have their own factors, it is the smallest group with all of them.
    """
    if settings.homeostasis.scope == "network":
        return settings.homeostasis.restores
    circuit = circuit_of(settings)
    adapting = set(adapting_populations(circuit, scaled_parts(settings)))
    holding = [name for name in circuit.groups() if adapting <= circuit.group(name).keys()]
    return min(holding, key=lambda name: len(circuit.group(name)))


def as_notes(settings: Settings, network: Network, scale: Scale) -> dict[str, Any]:
    """Return a factor as it is stored with a run.

    Of factors by neuron, `scale` is the median over the living neurons that have one.
    """
    if not isinstance(scale, np.ndarray):
        return {"scale": scale}
    adapting = adapting_populations(network.circuit, scaled_parts(settings))
    having = np.flatnonzero(network.alive & network.circuit.mask(*adapting))
    return {"scale": float(np.median(scale[having])), "factors": scale.tolist()}


def from_notes(notes: Mapping[str, Any]) -> Scale:
    """Return the factor that `as_notes` stored."""
    return np.array(notes["factors"]) if "factors" in notes else notes["scale"]
