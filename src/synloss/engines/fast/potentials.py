"""Changes the neurons' two terms, and has every potential that is near the threshold examined.

The functions that take `fired`, the number of the window's spikes so far, return the new one.
"""

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.crossings import Moment, examine
from synloss.engines.fast.layout import Events, State, Work
from synloss.engines.fast.neuron import Model
from synloss.engines.fast.vector import (
    add_own_to_eight,
    add_to_eight,
    prefetch,
    scale_eight,
    trailing_zeros,
)
from synloss.engines.fast.wiring import STRIDE, Wiring

_FLOOR = 1e-200  # mV
_WINDOWS_PER_LIFT = 256  # over these, a term shrinks by 1e-56 at most
_WORD = 64  # neurons whose alerts are collected in one integer before any is examined
_PLACES_PER_LINE, _LINES_AHEAD = 32, 4  # of the processor's cache


@inlined
def fetch_synapses(wiring: Wiring, sender: np.uint32) -> None:
    """Start to load them early, as those of a large network are far from the cache."""
    for line in range(_LINES_AHEAD):
        prefetch(wiring.places, wiring.first[2 * sender] + _PLACES_PER_LINE * line)


@inlined
def deliver(
    model: Model, wiring: Wiring, state: State, work: Work, arrival: int, start: float, fired: int
) -> int:
    """Add an arriving spike to all its targets. The window began at `start`."""
    arrivals, terms, sender = work.arrivals, state.terms, work.arrivals.neuron[arrival]
    now = Moment(
        start, arrivals.offset[arrival], arrivals.decay_m[arrival], arrivals.decay_s[arrival]
    )
    growth_m, growth_s = arrivals.growth_m[arrival], arrivals.growth_s[arrival]
    level, ratio = model.alert * growth_m, now.decay_s * growth_m  # V > alert, solved for membrane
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
            while step < np.minimum(_WORD, stop - first):
                if np.isnan(shared):
                    bits = add_own_to_eight(terms, places, first + step, growth, level, ratio, own)
                else:
                    bits = add_to_eight(terms, places, first + step, added, level, ratio)
                alerts, step = alerts | bits << step, step + STRIDE
            while alerts:
                place = np.uint64(places[np.uint64(first + trailing_zeros(alerts))])
                neuron, amplitude = np.uint32(place >> 1), own[place]
                before = (
                    terms[2 * neuron] - amplitude * growth_m,
                    terms[2 * neuron + 1] - amplitude * growth_s,
                )
                fired = examine(model, state, work.fired, fired, neuron, before, now)
                alerts &= alerts - 1
            first += _WORD
    return fired


@inlined
def release(wiring: Wiring, state: State, releases: Events, event: int, start: float) -> None:
    """End a neuron's refractoriness: V = reset fixes its membrane term."""
    neuron = releases.neuron[event]
    part_s = state.terms[2 * neuron + 1] * releases.decay_s[event]
    state.terms[2 * neuron] = (wiring.reset[neuron] + part_s) * releases.growth_m[event]
    state.examined_at[neuron] = start + releases.offset[event]


@inlined
def close_window(model: Model, state: State, work: Work, start: float, fired: int) -> int:
    """Move the origin of time on to the end of the window."""
    terms, decay = state.terms, (model.window_decay_m, model.window_decay_s)
    now = Moment(start, model.window, *decay)
    first, stop = 0, len(state.examined_at)
    while first < stop:
        alerts, step = 0, 0
        while step < min(_WORD, stop - first):
            bits = scale_eight(terms, 2 * (first + step), decay, model.alert)
            alerts, step = alerts | bits << step, step + STRIDE
        while alerts:
            neuron = np.uint32(first + trailing_zeros(alerts))
            before = (terms[2 * neuron] / decay[0], terms[2 * neuron + 1] / decay[1])
            fired = examine(model, state, work.fired, fired, neuron, before, now)
            alerts &= alerts - 1
        first += _WORD
    return fired


@inlined
def lift_vanishing(state: State, window: int) -> None:
    """Keep terms without input from decaying into subnormal numbers, which some CPUs crawl on."""
    if window % _WINDOWS_PER_LIFT == 0:
        for place in range(len(state.terms)):
            state.terms[place] += _FLOOR
