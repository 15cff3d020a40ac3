"""How an infinitesimal perturbation grows along the spikes of a run, from whichever engine.

The equations, in exact/tangent/, are those of the networks that the exact method runs.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from synloss.engines.background import Arrivals
from synloss.engines.exact.tangent import carry, layout
from synloss.engines.exact.wiring import STRIDE, wire
from synloss.model.network import Background, Floats, Network
from synloss.model.spikes import Spikes

_LONGEST_STEP = 20.0  # ms between rescalings, which keep the perturbation from overflowing
_NOISE_PER_CALL = 200_000  # spikes of the background that are held in memory at a time
_LEAST_TAU_GAP = 1e-5  # relative; the two terms of V diverge as τ_s approaches τ_m


class Growth(NamedTuple):
    """How a perturbation developed over a run."""

    step: float  # ms
    logarithms: Floats  # by step: the logarithm of the factor by which the norm grew
    shifts: Floats  # see layout.Tangent


def follow(network: Network, spikes: Spikes, delta_m: Floats, delta_s: Floats) -> Growth:
    """Return how a perturbation grows that changes each V by `delta_m` − `delta_s` at time 0."""
    neuron = network.neuron
    if abs(neuron.tau_s / neuron.tau_m - 1) < _LEAST_TAU_GAP:
        neuron = replace(neuron, tau_s=neuron.tau_m * (1 - _LEAST_TAU_GAP))
    longest = min(_LONGEST_STEP, layout.LONGEST_STEP * min(neuron.tau_m, neuron.tau_s))
    steps = max(2, math.ceil(network.duration / longest))
    step = network.duration / steps
    wiring, drive = wire(network, neuron, np.ones(network.size)), network.drive_at(network.delay)
    model = layout.Constants(
        rate_m=1 / neuron.tau_m,
        rate_s=1 / neuron.tau_s,
        delay=network.delay,
        tau_ref=float(neuron.tau_ref),
        step=step,
        thresholds=network.thresholds,
        source_masks=wiring.source_mask[wiring.slot_of_neuron // STRIDE],
    )
    tangent = layout.initial_tangent(wiring, delta_m, delta_s, len(spikes), steps)
    lists = layout.empty_lists(spikes, drive, step, steps)
    for stretch, background in _stretches(network.background, step, steps):
        trains = layout.Trains(spikes.arrays(), drive.arrays(), background.arrays())
        carry(model, wiring, trains, tangent, lists, stretch)
    return Growth(step, tangent.log_growth, tangent.shifts)


def _stretches(
    background: Background | None, step: float, steps: int
) -> Iterator[tuple[tuple[int, int], Spikes]]:
    """Yield stretches of whole steps, each as its (first, stop) and with its background."""
    if background is None:
        yield (0, steps), Spikes.joined([])
        return
    arrivals = Arrivals(background)
    length = math.ceil(_NOISE_PER_CALL / (background.spikes_per_ms * step))
    for first, stop in pairwise([*range(0, steps, length), steps]):
        yield (first, stop), arrivals.until(stop * step)
