"""Changes the neurons' two terms, and has every potential that is near the threshold examined.

The functions that take `fired`, the number of the window's spikes so far, return the new one.
"""

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.crossings import Moment, Suspect, examine
from synloss.engines.fast.deferral import drive_so_far
from synloss.engines.fast.layout import State, Work
from synloss.engines.fast.neuron import Model
from synloss.engines.fast.seating import STRIDE, WORD
from synloss.engines.fast.vector import (
    add_own_to_eight,
    add_to_eight,
    advance_eight,
    prefetch,
    trailing_zeros,
)
from synloss.engines.fast.wiring import Wiring

_FLOOR = 1e-200  # mV
_WINDOWS_PER_LIFT = 256  # over these, a term shrinks by 1e-56 at most
_PLACES_PER_LINE, _LINES_AHEAD = 32, 4  # of the processor's cache


@inlined
def fetch_synapses(wiring: Wiring, sender: np.uint32) -> None:
    """Start to load them early, as those of a large network are far from the cache."""
    for line in range(_LINES_AHEAD):
        prefetch(wiring.places, wiring.first[2 * sender] + _PLACES_PER_LINE * line)


@inlined
def deliver(
    model: Model, wiring: Wiring, state: State, work: Work, start: float, arrival: int, fired: int
) -> int:
    """Add an arriving spike to all its targets."""
    arrivals, terms, sender = work.arrivals, state.terms, work.arrivals.whose[arrival]
    now = Moment(arrivals.offset[arrival], arrivals.decay_m[arrival], arrivals.decay_s[arrival])
    growth_m, growth_s = arrivals.growth_m[arrival], arrivals.growth_s[arrival]
    # V > alert, solved for the membrane term of a neuron that hears all sources.
    ratio, most = now.decay_s * growth_m, drive_so_far(work.deferred, len(work.deferred.slots) - 1)
    level = model.alert * growth_m - (most[0] - ratio * most[1])
    places, own, growth = (
        wiring.places,
        wiring.amplitudes[wiring.kinds[sender]],
        (growth_m, growth_s),
    )
    for bundle in (2 * sender, 2 * sender + 1):
        shared = wiring.shared[bundle]
        added = (shared * growth_m, shared * growth_s)
        first, stop = np.int64(wiring.first[bundle]), np.int64(wiring.first[bundle + 1])
        while first < stop:
            alerts, step = 0, 0
            while step < np.minimum(WORD, stop - first):
                if np.isnan(shared):
                    bits = add_own_to_eight(terms, places, first + step, growth, level, ratio, own)
                else:
                    bits = add_to_eight(terms, places, first + step, added, level, ratio)
                alerts, step = alerts | bits << step, step + STRIDE
            while alerts:
                place = np.uint64(places[np.uint64(first + trailing_zeros(alerts))])
                seat, amplitude = np.uint32(place >> 1), own[place]
                heard = wiring.heard[seat // STRIDE]
                drive = drive_so_far(work.deferred, heard)
                membrane = terms[2 * seat] - amplitude * growth_m + drive[0]
                synaptic = terms[2 * seat + 1] - amplitude * growth_s + drive[1]
                suspect = Suspect(seat, heard, membrane, synaptic)
                fired = examine(model, state, work, start, fired, suspect, now)
                alerts &= alerts - 1
            first += WORD
    return fired


@inlined
def release(wiring: Wiring, state: State, work: Work, start: float, event: np.uint64) -> None:
    """End a neuron's refractoriness: V = reset fixes its membrane term."""
    releases, seat, offset = work.releases, work.releases.whose[event], work.releases.offset[event]
    drive = drive_so_far(work.deferred, wiring.heard[seat // STRIDE])
    part_s = (state.terms[2 * seat + 1] + drive[1]) * releases.decay_s[event]
    state.terms[2 * seat] = (wiring.reset[seat] + part_s) * releases.growth_m[event] - drive[0]
    state.examined_at[seat] = start + offset


@inlined
def close_window(
    model: Model, wiring: Wiring, state: State, work: Work, start: float, fired: int
) -> int:
    """Add the deferred drive, and move the origin of time on to the end of the window."""
    terms, decay = state.terms, (model.window_decay_m, model.window_decay_s)
    now, sums = Moment(model.window, *decay), work.deferred.sums
    growth_m, growth_s = 1 / decay[0], 1 / decay[1]
    for word in range(len(state.examined_at) // WORD):
        alerts, first = 0, word * WORD
        for step in range(0, WORD, STRIDE):
            heard = wiring.heard[np.uint64(first + step) // np.uint64(STRIDE)]
            bits = advance_eight(terms, 2 * (first + step), sums, 2 * heard, decay, model.alert)
            alerts |= bits << step
        while alerts:
            seat = np.uint32(first + trailing_zeros(alerts))
            membrane, synaptic = terms[2 * seat] * growth_m, terms[2 * seat + 1] * growth_s
            suspect = Suspect(seat, wiring.heard[seat // STRIDE], membrane, synaptic)
            fired = examine(model, state, work, start, fired, suspect, now)
            alerts &= alerts - 1
    return fired


@inlined
def lift_vanishing(state: State, window: int) -> None:
    """Keep terms without input from decaying into subnormal numbers, which some CPUs crawl on."""
    if window % _WINDOWS_PER_LIFT == 0:
        for place in range(len(state.terms)):
            state.terms[place] += _FLOOR
