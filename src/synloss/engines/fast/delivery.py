"""Adds an arriving spike to the terms of its targets, and examines those above the alert level.

neuron.py defines terms and the alert level, and bundles.py the bundles of synapses.
"""

from typing import NamedTuple

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.alerts import pop, push
from synloss.engines.fast.crossings import Candidate, Moment, examine
from synloss.engines.fast.deferral import drive_so_far
from synloss.engines.fast.layout import Run, Work
from synloss.engines.fast.neuron import Model
from synloss.engines.fast.neuron_order import STRIDE, WORD
from synloss.engines.fast.vector import add_own_to_eight, add_to_eight

_EXC, _INH = 0, 1


class Arrival(NamedTuple):
    """What all targets of an arriving spike have in common."""

    sender: np.uint32
    now: Moment
    growth: tuple[float, float]  # exp(t/τ_m) and exp(t/τ_s)
    # A target may be above the alert if membrane > level + ratio · synaptic.
    level: float
    ratio: float


@inlined
def deliver(run: Run, start: float, event: int, fired: int) -> int:
    """Deliver arrival number `event` to all its targets. Return the window's new spike count.

    `start` is the window's start in ms, and `fired` its spike count so far.
    """
    arrival = _arrival(run.model, run.work, event)
    # Adding to both first lets the CPU work on the I targets while it waits for the E alerts.
    exc = _add_to_targets(run, arrival, _EXC)
    inh = _add_to_targets(run, arrival, _INH)
    fired = _examine_alerts(run, start, fired, arrival, _EXC, exc)
    return _examine_alerts(run, start, fired, arrival, _INH, inh)


@inlined
def _arrival(model: Model, work: Work, event: int) -> Arrival:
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
def _add_to_targets(run: Run, arrival: Arrival, population: int) -> np.uint64:
    """Add an arrival to its targets in one population, and stack alerts for those near threshold.

    Return the count of entries on that population's stack.
    """
    sender, _, growth, level, ratio = arrival
    wiring, terms, stack = run.wiring, run.state.terms, run.work.alerts[population]
    places, bundle = wiring.places, 2 * sender + population
    shared, own = wiring.shared[bundle], wiring.amplitudes
    added = (shared * growth[0], shared * growth[1])
    first, stop = np.int64(wiring.first[bundle]), np.int64(wiring.first[bundle + 1])
    waiting = np.uint64(0)
    while first < stop:
        alerts, step = 0, 0
        while step < np.minimum(WORD, stop - first):
            if np.isnan(shared):  # each synapse has its own amplitude
                bits = add_own_to_eight(terms, places, first + step, growth, level, ratio, own)
            else:
                bits = add_to_eight(terms, places, first + step, added, level, ratio)
            alerts, step = alerts | bits << step, step + STRIDE
        waiting = push(stack, waiting, first, alerts)
        first += WORD
    return waiting


@inlined
def _examine_alerts(
    run: Run, start: float, fired: int, arrival: Arrival, population: int, waiting: np.uint64
) -> int:
    """Examine the alerted targets in one population. Return the window's new spike count.

    `waiting` is the count of entries on the stack. The arrival is subtracted again, since the
    question is whether V crossed the threshold before it.
    """
    _, wiring, _, state, work, _ = run
    while waiting:
        synapse, waiting = pop(work.alerts[population], waiting)
        slot = np.uint32(np.uint64(wiring.places[synapse]) >> 1)
        amplitude = wiring.shared[2 * arrival.sender + population]
        if np.isnan(amplitude):
            amplitude = wiring.amplitudes[synapse]
        source_mask = wiring.source_mask[slot // STRIDE]
        drive = drive_so_far(work.deferred, source_mask)
        membrane = state.terms[2 * slot] - amplitude * arrival.growth[0] + drive[0]
        synaptic = state.terms[2 * slot + 1] - amplitude * arrival.growth[1] + drive[1]
        candidate = Candidate(slot, source_mask, membrane, synaptic)
        fired = examine(run, start, fired, candidate, arrival.now)
    return fired
