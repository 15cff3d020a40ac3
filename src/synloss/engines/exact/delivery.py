"""Adds an arriving spike to the terms of its targets, and examines those above the alert level.

neuron.py defines terms and the alert level, and wiring.py the places and bundles of synapses.
"""

from typing import NamedTuple

import numpy as np

from synloss.engines.compiling.jit import inlined
from synloss.engines.exact.alerts import pop, push
from synloss.engines.exact.crossings import Candidate, Moment, examine
from synloss.engines.exact.deferral import drive_so_far
from synloss.engines.exact.layout import Work, Workspace
from synloss.engines.exact.neuron import Dynamics
from synloss.engines.exact.vector import add_each_to_eight, add_to_eight
from synloss.engines.exact.wiring import STRIDE, WORD


class Arrival(NamedTuple):
    """What all targets of an arriving spike have in common."""

    sender: np.uint32
    now: Moment
    growth: tuple[float, float]  # exp(t/τ_m) and exp(t/τ_s)
    # A target may be above the alert if membrane > level + ratio · synaptic.
    level: float
    ratio: float


@inlined
def deliver(run: Workspace, start: float, event: np.uint64, fired: int) -> int:
    """Deliver arrival number `event` to all its targets. Return the window's new spike count.

    `start` is the window's start in ms, and `fired` its spike count so far.
    """
    arrival = _arrival(run.model, run.work, event)
    waiting, done = _add_to_targets(run, arrival), np.uint64(0)
    while done < waiting:
        synapse, done = pop(run.work.alerts, done)
        fired = examine(run, start, fired, _before(run, arrival, synapse), arrival.now)
    return fired


@inlined
def _arrival(model: Dynamics, work: Work, event: np.uint64) -> Arrival:
    """Return arrival number `event`, with the test that its targets must undergo."""
    events = work.arrivals
    now = Moment(events.offset[event], events.decay_m[event], events.decay_s[event])
    growth = events.growth_m[event], events.growth_s[event]
    # V > alert, solved for the membrane term of a neuron that gets all sources, the worst case.
    ratio = now.decay_s * growth[0]
    most = drive_so_far(work.deferred, len(work.deferred.entries) - 1)
    level = model.alert * growth[0] - (most[0] - ratio * most[1])
    return Arrival(events.neuron_or_slot[event], now, growth, level, ratio)


@inlined
def _add_to_targets(run: Workspace, arrival: Arrival) -> np.uint64:
    """Add an arrival to its targets, and queue alerts for those near threshold.

    Return the count of entries in the queue.
    """
    sender, _, growth, level, ratio = arrival
    wiring, terms = run.wiring, run.state.terms
    places, each = wiring.places, wiring.amplitudes
    # One loop serves the bundles onto both populations, as the CPU guesses each loop's end wrongly.
    exc, inh = 2 * sender, 2 * sender + 1
    onto_exc, onto_inh = wiring.shared[exc], wiring.shared[inh]
    first, middle, stop = np.int64(wiring.first[exc]), wiring.first[inh], wiring.first[inh + 1]
    waiting = np.uint64(0)
    while first < stop:
        alerts, step = 0, 0
        while step < np.minimum(WORD, stop - first):
            if np.isnan(onto_exc + onto_inh):  # each synapse has its own amplitude
                bits = add_each_to_eight(terms, places, first + step, growth, level, ratio, each)
            else:
                shared = onto_exc if first + step < middle else onto_inh
                added = (shared * growth[0], shared * growth[1])
                bits = add_to_eight(terms, places, first + step, added, level, ratio)
            alerts, step = alerts | bits << step, step + STRIDE
        waiting = push(run.work.alerts, waiting, first, alerts)
        first += WORD
    return waiting


@inlined
def _before(run: Workspace, arrival: Arrival, synapse: np.uint64) -> Candidate:
    """Return a synapse's target as it was just before the arrival, when it may have crossed."""
    wiring, terms, sender = run.wiring, run.state.terms, arrival.sender
    slot = np.uint32(np.uint64(wiring.places[synapse]) >> 1)
    is_onto_inh = synapse >= np.uint64(wiring.first[2 * sender + 1])
    amplitude = wiring.shared[2 * sender + is_onto_inh]
    if np.isnan(amplitude):
        amplitude = wiring.amplitudes[synapse]
    source_mask = wiring.source_mask[slot // STRIDE]
    drive = drive_so_far(run.work.deferred, source_mask)
    membrane = terms[2 * slot] - amplitude * arrival.growth[0] + drive[0]
    synaptic = terms[2 * slot + 1] - amplitude * arrival.growth[1] + drive[1]
    return Candidate(slot, source_mask, membrane, synaptic)
