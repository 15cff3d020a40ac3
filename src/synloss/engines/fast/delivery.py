"""Adds an arriving spike to its targets, and has those near the threshold examined."""

from typing import NamedTuple

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.alerts import pop, push
from synloss.engines.fast.crossings import Candidate, Moment, examine
from synloss.engines.fast.deferral import drive_so_far
from synloss.engines.fast.layout import Run, Work
from synloss.engines.fast.neuron import Model
from synloss.engines.fast.neuron_order import STRIDE, WORD
from synloss.engines.fast.vector import add_own_to_eight, add_to_eight, prefetch
from synloss.engines.fast.wiring import Wiring

_EXC, _INH = 0, 1
_PLACES_PER_LINE, _LINES_AHEAD = 32, 4  # of the processor's cache


class Arrival(NamedTuple):
    sender: np.uint32
    now: Moment
    growth: tuple[float, float]  # of the membrane term, and of the synaptic one
    # A target may be above the alert if membrane > level + ratio · synaptic.
    level: float
    ratio: float


@inlined
def fetch_synapses(wiring: Wiring, sender: np.uint32) -> None:
    """Start to load them early, as those of a large network are far from the cache."""
    for line in range(_LINES_AHEAD):
        prefetch(wiring.places, wiring.first[2 * sender] + _PLACES_PER_LINE * line)


@inlined
def deliver(run: Run, start: float, event: int, fired: int) -> int:
    """Returns the new count of the window's spikes."""
    arrival = _arrival(run.model, run.work, event)
    # In this order, the processor has the I targets to work on while it waits for the E's alerts.
    exc = _add_to_targets(run, arrival, _EXC)
    inh = _add_to_targets(run, arrival, _INH)
    fired = _examine_alerts(run, start, fired, arrival, _EXC, exc)
    return _examine_alerts(run, start, fired, arrival, _INH, inh)


@inlined
def _arrival(model: Model, work: Work, event: int) -> Arrival:
    events = work.arrivals
    now = Moment(events.offset[event], events.decay_m[event], events.decay_s[event])
    growth = events.growth_m[event], events.growth_s[event]
    # V > alert, solved for the membrane term of a neuron that hears all sources.
    ratio = now.decay_s * growth[0]
    most = drive_so_far(work.deferred, len(work.deferred.entries) - 1)
    level = model.alert * growth[0] - (most[0] - ratio * most[1])
    return Arrival(events.neuron_or_slot[event], now, growth, level, ratio)


@inlined
def _add_to_targets(run: Run, arrival: Arrival, population: int) -> np.uint64:
    """To the targets in one population. Returns the count of entries on its stack of alerts."""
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
            if np.isnan(shared):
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
    """The alerted targets in one population, as they were just before the arrival."""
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
