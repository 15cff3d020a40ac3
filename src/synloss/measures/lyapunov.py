"""The largest Lyapunov exponent λ: an infinitesimal perturbation grows like exp(λ·t).

The drive is held fixed. tangent.py carries the perturbation along the run's spikes, and rescales it
to norm 1 after each step. λ is the mean logarithm of its growth in a step, over the step's length.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from synloss.compiling.arguments import aligned_zeros
from synloss.compiling.jit import compiled_on_demand
from synloss.engines.fast.bundles import amplitudes, bundles_of
from synloss.measures import tangent_layout as layout
from synloss.network.background import Arrivals, Background
from synloss.network.network import Floats, Network, NeuronModel
from synloss.network.spikes import Spikes
from synloss.network.weights import term_amplitude
from synloss.settings.names import MS_PER_S

# ms left out at the start, but at most half the run. Meanwhile the perturbation turns from its
# random direction to the one that grows fastest.
_WARMUP = 500.0
_LONGEST_STEP = 20.0  # ms between rescalings, which keep the perturbation from overflowing
_TIME_CONSTANTS_PER_STEP = 30  # at most, so that exp(t/τ) stays moderate for a very short τ
_NOISE_PER_CALL = 200_000  # spikes of the background that are held in memory at a time
_LEAST_TAU_GAP = 1e-5  # relative; the two terms of V diverge as τ_s approaches τ_m


class Growth(NamedTuple):
    """How a perturbation developed over a run."""

    step: float  # ms
    logarithms: Floats  # by step: the logarithm of the factor by which the norm grew
    shifts: Floats  # see layout.Tangent


def lyapunov_exponent(network: Network, spikes: Spikes) -> float | None:
    """Return λ in 1/s from the `spikes` of a run of `network`, or None if it is not finite.

    It is None too for a network with a special feature, whose equations these are not.
    A silent network gives −1/τ_m, or −1/τ_s if that is nearer 0.
    """
    if network.special_feature():
        return None
    direction = np.random.default_rng(0).standard_normal((2, network.size)) * network.alive
    step, logarithms, _ = follow(network, spikes, *direction)
    warmup = math.ceil(min(_WARMUP, network.duration / 2) / step - 1e-9)
    exponent = float(logarithms[warmup:].mean()) / step * MS_PER_S
    return exponent if math.isfinite(exponent) else None


def follow(network: Network, spikes: Spikes, delta_m: Floats, delta_s: Floats) -> Growth:
    """Return how a perturbation grows that changes each V by `delta_m` − `delta_s` at time 0."""
    neuron, delay = network.populations["E"].neuron, network.delay
    if abs(neuron.tau_s / neuron.tau_m - 1) < _LEAST_TAU_GAP:
        neuron = replace(neuron, tau_s=neuron.tau_m * (1 - _LEAST_TAU_GAP))
    longest = min(_LONGEST_STEP, _TIME_CONSTANTS_PER_STEP * min(neuron.tau_m, neuron.tau_s))
    logarithms = np.empty(max(2, math.ceil(network.duration / longest)))
    step = network.duration / len(logarithms)
    constants = (1 / neuron.tau_m, 1 / neuron.tau_s, delay, neuron.tau_ref, neuron.reset)
    terms = aligned_zeros(layout.WIDTH * network.size)
    terms[layout.DELTA_M :: layout.WIDTH] = delta_m
    terms[layout.DELTA_S :: layout.WIDTH] = delta_s
    shifts, sources = np.zeros(len(spikes)), np.zeros(network.drive.source_count)
    tangent = layout.Tangent(terms, shifts, sources, logarithms, np.zeros(5, np.int64))
    noise = term_amplitude(neuron, network.background.weight if network.background else 0.0)
    model = layout.Model._make(map(float, (*constants, step, noise)))
    wiring, drive = _wiring(network, neuron), network.drive_at(delay).arrays()
    for stop, background in _stretches(network.background, step, len(logarithms)):
        trains = layout.Trains(spikes.arrays(), drive, background.arrays())
        _carry(model, wiring, trains, tangent, stop)
    return Growth(step, logarithms, shifts)


def _stretches(
    background: Background | None, step: float, steps: int
) -> Iterator[tuple[int, Spikes]]:
    """Yield the background in stretches of whole steps, each after the step that ends it."""
    if background is None:
        yield steps, Spikes.joined([])
        return
    arrivals = Arrivals(background)
    length = math.ceil(_NOISE_PER_CALL / (background.spikes_per_ms * step))
    for stop in (min(first + length, steps) for first in range(0, steps, length)):
        yield stop, arrivals.until(stop * step)


@compiled_on_demand
def _carry() -> Callable[..., None]:
    """Import `tangent.carry`. That loads Numba, so it is done only to compile."""
    from synloss.measures.tangent import carry

    return carry


def _wiring(network: Network, neuron: NeuronModel) -> layout.Wiring:
    """Return the network's synapses sorted by sender, and the drive's sorted by target."""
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
