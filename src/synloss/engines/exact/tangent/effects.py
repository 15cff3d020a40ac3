"""How an infinitesimal perturbation changes along the spikes of a finished run.

measures/lyapunov.py takes the Lyapunov exponent from its growth. layout.py has the arrays.

Between inputs, V = m·exp(−t/τ_m) − s·exp(−t/τ_s). The perturbation consists of δm and δs of each
neuron, and of the shift in time δt of each spike that is in flight or whose neuron is refractory.
It changes when a neuron fires, when the spike arrives, and when the neuron is *released* from its
refractory time. The slope V′ at these events follows from s, which is a linear filter of the input.
So the stored spikes suffice, and nothing has to be simulated again.

Time advances in steps. After each, t starts from 0 again, and the perturbation is scaled to norm 1.
"""

import math
from typing import NamedTuple

import numpy as np

from synloss.engines.compiling.instructions import add_to_eight_fours, add_to_four
from synloss.engines.compiling.jit import inlined
from synloss.engines.exact.tangent.layout import DELTA_M, DELTA_S, TERM_S, WIDTH, Constants, Tangent
from synloss.engines.exact.wiring import Wiring
from synloss.model.network import Floats

# mV/ms. Times are stored to 1 ns, which leaves a smaller slope, and even its sign, in doubt.
# So a smaller one counts as this. The rounding of times moves the exponent by less than 0.1/s.
_LEAST_SLOPE = 1e-5
_VANISHED = 1e-100  # smaller values become 0, as some CPUs are slow on subnormal numbers


class Event(NamedTuple):
    """The firing of a spike, its arrival, or the end of the refractory time after it."""

    spike: np.uint64  # its index among the run's spikes
    neuron: np.uint32  # that fired it
    decay: tuple[float, float]  # exp(−t/τ_m) and exp(−t/τ_s), at its time t within the step
    growth: tuple[float, float]  # exp(t/τ_m) and exp(t/τ_s)


@inlined
def fire(model: Constants, wiring: Wiring, tangent: Tangent, event: Event) -> None:
    """Set the shift of a new spike: δt = −δV/V′, at the threshold."""
    spike, neuron, (decay_m, decay_s), _ = event
    terms, place = tangent.terms, WIDTH * wiring.slot_of_neuron[neuron]
    delta_v = terms[place + DELTA_M] * decay_m - terms[place + DELTA_S] * decay_s
    slope = _slope(model, wiring, tangent, event, model.thresholds[neuron])
    tangent.shifts[spike] = -delta_v / max(abs(slope), _LEAST_SLOPE)


@inlined
def arrive(model: Constants, wiring: Wiring, tangent: Tangent, event: Event) -> None:
    """Add an arriving spike to s of its targets, and the effect of its shift to their δm and δs.

    An input of amplitude A that is late by δt adds A·exp(t/τ)·δt/τ to each, with its own τ.
    """
    spike, sender, _, (growth_m, growth_s) = event
    shift = tangent.shifts[spike]
    added = (growth_s, growth_m * model.rate_m * shift, growth_s * model.rate_s * shift, 0.0)
    _add_to_targets(wiring, tangent.terms, sender, added)


@inlined
def release(model: Constants, wiring: Wiring, tangent: Tangent, event: Event) -> None:
    """Set δm of a neuron that leaves the reset potential late by δt, so that δV = −V′·δt."""
    spike, neuron, (_, decay_s), (growth_m, _) = event
    terms, slot = tangent.terms, wiring.slot_of_neuron[neuron]
    delta_v = -_slope(model, wiring, tangent, event, wiring.reset[slot]) * tangent.shifts[spike]
    terms[WIDTH * slot + DELTA_M] = (delta_v + terms[WIDTH * slot + DELTA_S] * decay_s) * growth_m


@inlined
def add_drive(wiring: Wiring, tangent: Tangent, source: np.uint32, growth_s: float) -> None:
    """Add a spike of the drive to s: by source mask if the engine does so, else by target."""
    if np.isnan(wiring.drive_amplitude):
        sender = np.uint32(len(wiring.slot_of_neuron) + source)
        _add_to_targets(wiring, tangent.terms, sender, (growth_s, 0.0, 0.0, 0.0))
    else:
        added = wiring.drive_amplitude * growth_s
        for source_mask in range(len(tangent.drive)):
            tangent.drive[source_mask] += added if source_mask & (1 << source) else 0.0


@inlined
def add_background(wiring: Wiring, tangent: Tangent, neuron: int, growth_s: float) -> None:
    """Add a spike of the background to s of its neuron."""
    slot = wiring.slot_of_neuron[neuron]
    tangent.terms[WIDTH * slot + TERM_S] += wiring.background[slot] * growth_s


@inlined
def renormalise(model: Constants, wiring: Wiring, tangent: Tangent, shifts: Floats) -> float:
    """End a step: restart t at 0, scale the perturbation to norm 1, and return log(old norm).

    `shifts` are those of the spikes in flight or refractory, which are part of the perturbation.
    """
    terms, square_m, square_s = tangent.terms, 0.0, 0.0
    decay_m, decay_s = math.exp(-model.step * model.rate_m), math.exp(-model.step * model.rate_s)
    for slot in wiring.slot_of_neuron:
        square_m += terms[WIDTH * slot + DELTA_M] ** 2
        square_s += terms[WIDTH * slot + DELTA_S] ** 2
    square = square_m * decay_m**2 + square_s * decay_s**2
    for shift in shifts:
        square += shift**2
    shrink = 1 / math.sqrt(square)
    for place in range(len(terms)):  # one loop over all, as that compiles to vector instructions
        decay = decay_m if place % WIDTH == DELTA_M else decay_s
        factor = decay if place % WIDTH == TERM_S else decay * shrink
        terms[place] = _flushed(terms[place] * factor)
    for source_mask in range(len(tangent.drive)):
        tangent.drive[source_mask] = _flushed(tangent.drive[source_mask] * decay_s)
    for spike in range(len(shifts)):
        shifts[spike] *= shrink
    return math.log(square) / 2


@inlined
def _slope(
    model: Constants, wiring: Wiring, tangent: Tangent, event: Event, potential: float
) -> float:
    """Return V′ = s·exp(−t/τ_s)·(1/τ_s − 1/τ_m) − V/τ_m in mV/ms, where V is `potential`."""
    _, neuron, (_, decay_s), _ = event
    synaptic = tangent.terms[WIDTH * wiring.slot_of_neuron[neuron] + TERM_S]
    synaptic += tangent.drive[model.source_masks[neuron]]
    return synaptic * decay_s * (model.rate_s - model.rate_m) - potential * model.rate_m


@inlined
def _add_to_targets(
    wiring: Wiring, terms: Floats, sender: np.uint32, added: tuple[float, float, float, float]
) -> None:
    """Add four numbers, times the amplitude of its synapse, to the terms of each target."""
    exc, inh = 2 * sender, 2 * sender + 1  # its bundles onto the two populations
    first, middle, stop = wiring.first[exc], wiring.first[inh], wiring.first[inh + 1]
    onto_exc, onto_inh = wiring.shared[exc], wiring.shared[inh]
    if np.isnan(onto_exc + onto_inh):  # each synapse has its own amplitude
        for synapse in range(np.uint64(first), np.uint64(stop)):
            place = np.uint64(2) * np.uint64(wiring.places[synapse])
            add_to_four(terms, place, wiring.amplitudes[synapse], added)
    else:  # one loop for both, as the CPU guesses the end of each loop wrongly
        for eight in range(np.int64(first), np.int64(stop), 8):
            amplitude = onto_exc if eight < middle else onto_inh
            add_to_eight_fours(terms, wiring.places, eight, amplitude, added)


@inlined
def _flushed(value: float) -> float:
    """Return `value`, or 0 if it is vanishingly small."""
    return value if abs(value) > _VANISHED else 0.0
