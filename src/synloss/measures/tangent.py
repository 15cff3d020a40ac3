"""Carries an infinitesimal perturbation along the spikes of a finished run.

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

from synloss.compiling.instructions import add_to_four
from synloss.compiling.jit import inlined
from synloss.measures.tangent_layout import (
    DELTA_M,
    DELTA_S,
    TERM_S,
    WIDTH,
    Model,
    Tangent,
    Trains,
    Wiring,
)

# mV/ms. Times are stored to 1 ns, which leaves a smaller slope, and even its sign, in doubt.
# So a smaller one counts as this. The rounding of times moves the exponent by less than 0.1/s.
_LEAST_SLOPE = 1e-5
_VANISHED = 1e-100  # smaller values become 0, as some CPUs are slow on subnormal numbers


class Event(NamedTuple):
    """The firing of a spike, its arrival, or the end of the refractory time after it."""

    spike: int  # its index among the run's spikes
    neuron: int  # that fired it
    growth: tuple[float, float]  # exp(t/τ_m) and exp(t/τ_s), at the event's time t within the step


def carry(model: Model, wiring: Wiring, trains: Trains, tangent: Tangent, stop: int) -> None:
    """Take `tangent` through a run's events, in order of time, until step number `stop` begins.

    It goes on from `tangent.progress`, and fills in `tangent.log_growth`.
    """
    spikes, drive, background = trains
    progress, noise = tangent.progress, 0
    fired, arrived, released, driven = progress[1], progress[2], progress[3], progress[4]
    for step in range(progress[0], stop):
        start, end = step * model.step, (step + 1) * model.step
        while True:
            firing = spikes.time[fired] if fired < len(spikes.time) else math.inf
            arrival = spikes.time[arrived] + model.delay if arrived < fired else math.inf
            release = spikes.time[released] + model.tau_ref if released < fired else math.inf
            now = min(firing, arrival, release, end)
            while driven < len(drive.time) and drive.time[driven] + model.delay < now:
                offset = drive.time[driven] + model.delay - start
                tangent.drive[drive.neuron[driven]] += math.exp(offset * model.rate_s)
                driven += 1
            while noise < len(background.time) and background.time[noise] <= now:
                growth_s = math.exp((background.time[noise] - start) * model.rate_s)
                tangent.terms[WIDTH * background.neuron[noise] + TERM_S] += (
                    model.background * growth_s
                )
                noise += 1
            if now == end:
                break
            growth = math.exp((now - start) * model.rate_m), math.exp((now - start) * model.rate_s)
            if now == release:
                _release(model, wiring, tangent, Event(released, spikes.neuron[released], growth))
                released += 1
            elif now == firing:
                _fire(model, wiring, tangent, Event(fired, spikes.neuron[fired], growth))
                fired += 1
            else:
                _arrive(model, wiring, tangent, Event(arrived, spikes.neuron[arrived], growth))
                arrived += 1
        tangent.log_growth[step] = _renormalise(model, tangent, min(arrived, released), fired)
    for place, value in enumerate((stop, fired, arrived, released, driven)):
        progress[place] = value


@inlined
def _fire(model: Model, wiring: Wiring, tangent: Tangent, event: Event) -> None:
    """Set the shift of a new spike: δt = −δV/V′, at the threshold."""
    spike, neuron, (growth_m, growth_s) = event
    terms, place = tangent.terms, WIDTH * neuron
    delta_v = terms[place + DELTA_M] / growth_m - terms[place + DELTA_S] / growth_s
    slope = _slope(model, wiring, tangent, event, wiring.thresholds[neuron])
    tangent.shifts[spike] = -delta_v / max(abs(slope), _LEAST_SLOPE)


@inlined
def _arrive(model: Model, wiring: Wiring, tangent: Tangent, event: Event) -> None:
    """Add an arriving spike to s of its targets, and the effect of its shift to their δm and δs.

    An input of amplitude A that is late by δt adds A·exp(t/τ)·δt/τ to each, with its own τ.
    """
    spike, sender, (growth_m, growth_s) = event
    shift = tangent.shifts[spike]
    added = (growth_s, growth_m * model.rate_m * shift, growth_s * model.rate_s * shift, 0.0)
    for bundle in range(np.uint64(2 * sender), np.uint64(2 * sender + 2)):
        shared, stop = wiring.shared[bundle], wiring.first[bundle + np.uint64(1)]
        for synapse in range(np.uint64(wiring.first[bundle]), np.uint64(stop)):
            amplitude = wiring.amplitudes[synapse] if np.isnan(shared) else shared
            place = np.uint64(WIDTH) * np.uint64(wiring.targets[synapse])
            add_to_four(tangent.terms, place, amplitude, added)


@inlined
def _release(model: Model, wiring: Wiring, tangent: Tangent, event: Event) -> None:
    """Set δm of a neuron that leaves the reset potential late by δt, so that δV = −V′·δt."""
    spike, neuron, (growth_m, growth_s) = event
    terms, place = tangent.terms, WIDTH * neuron
    delta_v = -_slope(model, wiring, tangent, event, model.reset) * tangent.shifts[spike]
    terms[place + DELTA_M] = (delta_v + terms[place + DELTA_S] / growth_s) * growth_m


@inlined
def _slope(model: Model, wiring: Wiring, tangent: Tangent, event: Event, potential: float) -> float:
    """Return V′ = s·exp(−t/τ_s)·(1/τ_s − 1/τ_m) − V/τ_m in mV/ms, where V is `potential`."""
    _, neuron, (_, growth_s) = event
    synaptic = tangent.terms[WIDTH * neuron + TERM_S]
    for place in range(wiring.first_source[neuron], wiring.first_source[neuron + 1]):
        synaptic += wiring.source_amplitudes[place] * tangent.drive[wiring.sources[place]]
    return synaptic / growth_s * (model.rate_s - model.rate_m) - potential * model.rate_m


@inlined
def _renormalise(model: Model, tangent: Tangent, pending: int, fired: int) -> float:
    """End a step: restart t at 0, scale the perturbation to norm 1, and return log(old norm).

    The spikes from index `pending` up to `fired` are in flight or refractory, so their shifts are
    part of the perturbation.
    """
    terms, square = tangent.terms, 0.0
    decay_m, decay_s = math.exp(-model.step * model.rate_m), math.exp(-model.step * model.rate_s)
    for place in range(0, len(terms), WIDTH):
        square += (terms[place + DELTA_M] * decay_m) ** 2 + (terms[place + DELTA_S] * decay_s) ** 2
    for spike in range(pending, fired):
        square += tangent.shifts[spike] ** 2
    shrink = 1 / math.sqrt(square)
    for place in range(0, len(terms), WIDTH):
        terms[place + TERM_S] = _flushed(terms[place + TERM_S] * decay_s)
        terms[place + DELTA_M] = _flushed(terms[place + DELTA_M] * (decay_m * shrink))
        terms[place + DELTA_S] = _flushed(terms[place + DELTA_S] * (decay_s * shrink))
    for source in range(len(tangent.drive)):
        tangent.drive[source] = _flushed(tangent.drive[source] * decay_s)
    for spike in range(pending, fired):
        tangent.shifts[spike] *= shrink
    return math.log(square) / 2


@inlined
def _flushed(value: float) -> float:
    """Return `value`, or 0 if it is vanishingly small."""
    return value if abs(value) > _VANISHED else 0.0
