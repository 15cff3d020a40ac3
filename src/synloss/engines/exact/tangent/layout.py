"""The constants and arrays that `events.carry` works on. effects.py defines the symbols.

The tangent reads the exact method's wiring. ../wiring.py defines its *slots*, and
../deferral.py its *source masks*.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.engines.compiling.arguments import aligned_zeros
from synloss.engines.exact.wiring import STRIDE, Indices, Wiring
from synloss.model.network import Floats
from synloss.model.spikes import SpikeArrays, Spikes

# Where s, δm and δs are among a neuron's four numbers in `Tangent.terms`. The fourth is padding.
TERM_S, DELTA_M, DELTA_S, WIDTH = 0, 1, 2, 4
LONGEST_STEP = 30  # in time constants. Up to here the exponentials in events.py are exact.


class Constants(NamedTuple):
    rate_m: float  # 1/τ_m, in 1/ms
    rate_s: float  # 1/τ_s, in 1/ms
    delay: float  # ms
    tau_ref: float  # ms
    step: float  # ms between rescalings
    thresholds: Floats  # mV, by neuron
    source_masks: Indices  # by neuron


class Trains(NamedTuple):
    recurrent: SpikeArrays  # the network's spikes
    drive: SpikeArrays  # sent one delay before they arrive
    background: SpikeArrays  # at their times of arrival; only those of the steps to be taken


class Tangent(NamedTuple):
    """The perturbation (a tangent vector), and the synaptic input that is needed to carry it."""

    terms: Floats  # WIDTH numbers for each slot; its s lacks what is in `drive`
    shifts: Floats  # δt by spike, in units of the norm at the start of its last step
    drive: Floats  # by source mask: what the drive adds to s of the neurons with that mask
    log_growth: Floats  # by step: the logarithm of the factor by which the norm grew


class EventList(NamedTuple):
    """One step's events of one kind, in order of time. Each belongs to one spike of a train."""

    start_and_stop: NDArray[np.int64]  # the events belong to the spikes train[start:stop]
    time: Floats  # ms since the start of the run. An infinite one ends the list.
    decay_m: Floats  # exp(−t/τ_m), with t since the start of the step
    decay_s: Floats
    growth_m: Floats  # exp(t/τ_m)
    growth_s: Floats
    sender: Indices  # the neuron or the source that sent the spike


class Lists(NamedTuple):
    """All events of one step, but for those of the background."""

    firings: EventList
    arrivals: EventList
    releases: EventList
    drive: EventList  # the arrivals of its spikes


def initial_tangent(
    wiring: Wiring, delta_m: Floats, delta_s: Floats, spikes: int, steps: int
) -> Tangent:
    """Return the perturbation at time 0, for a run with so many `spikes` and `steps`."""
    terms = aligned_zeros(WIDTH * (len(wiring.neuron_in_slot) + STRIDE))  # with the spare row
    terms[WIDTH * wiring.slot_of_neuron + DELTA_M] = delta_m
    terms[WIDTH * wiring.slot_of_neuron + DELTA_S] = delta_s
    return Tangent(terms, np.zeros(spikes), np.zeros(wiring.source_mask.max() + 1), np.empty(steps))


def empty_lists(spikes: Spikes, drive: Spikes, step: float, steps: int) -> Lists:
    """Return lists with room for the events of any of `steps` steps, each `step` ms long."""
    borders = step * np.arange(steps + 1)
    recurrent, driving = (np.diff(t.time.searchsorted(borders)).max() for t in (spikes, drive))
    # A step's arrivals or releases come from the spikes of two steps, or by rounding of three.
    return Lists(*(_events(3 * most) for most in (recurrent, recurrent, recurrent, driving)))


def _events(count: int) -> EventList:
    room = count + 2  # for the end of the list, and for a look ahead beyond that
    time, *factors = np.empty((5, room))
    return EventList._make((np.zeros(2, np.int64), time, *factors, np.zeros(room, np.uint32)))
