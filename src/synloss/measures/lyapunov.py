"""The largest Lyapunov exponent: the growth of an infinitesimal perturbation, at a given drive."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from synloss.compiling.arguments import aligned_zeros
from synloss.compiling.jit import compiled_on_demand
from synloss.engines.fast.bundles import amplitudes, bundles_of
from synloss.measures import tangent_layout as layout
from synloss.network.network import Floats, Network, NeuronModel
from synloss.network.spikes import Spikes
from synloss.network.weights import term_amplitude
from synloss.settings.names import MS_PER_S

_WARMUP = 500.0  # ms, in which the perturbation turns to the direction that grows fastest
_LONGEST_STEP = 20.0  # ms
_TIME_CONSTANTS_PER_STEP = 30
_LEAST_TAU_GAP = 1e-5  # relative; the two terms of V have no limit for equal time constants


class Growth(NamedTuple):
    step: float  # ms
    logarithms: Floats  # by step: of the factor on the norm
    shifts: Floats  # see layout.Tangent


def lyapunov_exponent(network: Network, spikes: Spikes) -> float | None:
    """In 1/s. `spikes` are the network's own."""
    direction = np.random.default_rng(0).standard_normal((2, network.size)) * network.alive
    step, logarithms, _ = follow(network, spikes, *direction)
    warmup = math.ceil(min(_WARMUP, network.duration / 2) / step - 1e-9)
    exponent = float(logarithms[warmup:].mean()) / step * MS_PER_S
    return exponent if math.isfinite(exponent) else None


def follow(network: Network, spikes: Spikes, delta_m: Floats, delta_s: Floats) -> Growth:
    """What becomes of a change of V by δm − δs at time 0."""
    neuron, delay = network.populations["E"].neuron, network.drive.projection.delay
    if abs(neuron.tau_s / neuron.tau_m - 1) < _LEAST_TAU_GAP:
        neuron = replace(neuron, tau_s=neuron.tau_m * (1 - _LEAST_TAU_GAP))
    longest = min(_LONGEST_STEP, _TIME_CONSTANTS_PER_STEP * min(neuron.tau_m, neuron.tau_s))
    logarithms = np.empty(max(2, math.ceil(network.duration / longest)))
    step = network.duration / len(logarithms)
    constants = (1 / neuron.tau_m, 1 / neuron.tau_s, delay, neuron.tau_ref, neuron.reset)
    terms = aligned_zeros(layout.WIDTH * network.size)
    terms[layout.DELTA_M :: layout.WIDTH] = delta_m
    terms[layout.DELTA_S :: layout.WIDTH] = delta_s
    shifts, drive = np.zeros(len(spikes)), network.drive
    tangent = layout.Tangent(terms, shifts, np.zeros(drive.source_count), logarithms)
    model = layout.Model._make(map(float, (*constants, step)))
    _carry(model, _wiring(network, neuron), spikes.arrays(), drive.spikes.arrays(), tangent)
    return Growth(step, logarithms, shifts)


@compiled_on_demand
def _carry() -> Callable[..., None]:
    from synloss.measures.tangent import carry

    return carry


def _wiring(network: Network, neuron: NeuronModel) -> layout.Wiring:
    bundles, driving = bundles_of(network), network.drive.projection
    order = np.lexsort((driving.connections.sources, driving.connections.targets))
    degrees = np.bincount(driving.connections.targets, minlength=network.size)
    return layout.Wiring(
        bundles.first,
        bundles.targets,
        *amplitudes(network, neuron, np.ones(network.size)),
        network.thresholds,
        np.append(0, np.cumsum(degrees)).astype(np.uint32),
        driving.connections.sources[order].astype(np.uint32),
        np.broadcast_to(term_amplitude(neuron, driving.weights()), len(order))[order],
    )
