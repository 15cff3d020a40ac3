"""The candidates go through the window's inputs in order of time."""

import numpy as np

from synloss.engines.fast.layout import Work
from synloss.engines.fast.neuron import REFRACTORY, Model, newton_step, peak_crosses
from synloss.engines.fast.wiring import Floats, Wiring
from synloss.jit import inlined

# Columns of Work.replayed. V follows the two terms from SINCE on: the last input, or the release.
# Input before the release reaches the membrane term only through the current, by COUPLING.
MEMBRANE, SYNAPTIC, SINCE, COUPLING = range(4)


@inlined
def replay_inputs(model: Model, wiring: Wiring, work: Work, hits: int, fired: int) -> int:
    """Give each candidate its inputs. Returns the number of spikes so far."""
    for hit in range(hits):
        arrival, neuron = work.hit_arrival[hit], np.uint64(work.hit_neuron[hit])
        offset = work.arrival_offset[arrival]
        decay_m, decay_s = work.decay_m[arrival], work.decay_s[arrival]
        fired = _fire_if_crossed(model, work, neuron, offset, decay_m, decay_s, fired)
        _receive(wiring, work, neuron, arrival)
    return fired


@inlined
def finish_window(model: Model, work: Work, terms: Floats, candidates: int, fired: int) -> int:
    """Take the candidates from their last input to the end. Returns the number of all spikes."""
    for neuron in work.candidates[:candidates]:
        fired = _fire_if_crossed(
            model, work, neuron, model.window, model.window_decay_m, model.window_decay_s, fired
        )
        terms[2 * neuron] = work.replayed[neuron, MEMBRANE]
    return fired


@inlined
def locate_crossings(model: Model, work: Work, fired: int) -> None:
    """Newton's method for all spikes in step, so that they share vector instructions."""
    unsettled = fired
    while unsettled:
        unsettled = 0
        for spike in range(fired):
            offset, final = newton_step(
                model,
                work.fired_membrane[spike],
                work.fired_synaptic[spike],
                work.fired_offset[spike],
            )
            inside = offset < work.fired_by[spike]
            work.fired_offset[spike] = offset if inside else work.fired_by[spike]
            unsettled += inside & (not final)


@inlined
def _receive(wiring: Wiring, work: Work, neuron: np.uint64, arrival: int) -> None:
    state, offset = work.replayed, work.arrival_offset[arrival]
    bundle = 2 * work.arrival_sender[arrival] + (np.int64(neuron) >= wiring.size_exc)
    amplitude, since = wiring.amplitude[np.uint64(bundle)], state[neuron, SINCE]
    growth_m, growth_s = work.growth_m[arrival], work.growth_s[arrival]
    coupled = growth_s * state[neuron, COUPLING]
    state[neuron, MEMBRANE] += amplitude * (coupled if offset < since else growth_m)
    state[neuron, SYNAPTIC] += amplitude * growth_s
    state[neuron, SINCE] = since if offset < since else offset


@inlined
def _fire_if_crossed(
    model: Model,
    work: Work,
    neuron: np.uint64,
    offset: float,
    decay_m: float,
    decay_s: float,
    fired: int,
) -> int:
    """Note a spike if V crossed the threshold on its way to `offset`. Returns the new count."""
    state = work.replayed
    membrane, synaptic, since = (
        state[neuron, MEMBRANE],
        state[neuron, SYNAPTIC],
        state[neuron, SINCE],
    )
    part_m, part_s = membrane * decay_m, synaptic * decay_s
    if part_m - part_s < model.alert or offset < since:
        return fired
    if part_m - part_s < model.threshold:
        still_rising = part_s * model.rate_s > part_m * model.rate_m
        if still_rising or not peak_crosses(model, membrane, synaptic, since, offset):
            return fired
    work.fired_neuron[fired], work.fired_offset[fired], work.fired_by[fired] = neuron, since, offset
    work.fired_membrane[fired], work.fired_synaptic[fired] = membrane, synaptic
    state[neuron, MEMBRANE] = REFRACTORY
    work.candidate_bits[np.int64(neuron) >> 6] &= ~(1 << (np.int64(neuron) & 63))
    return fired + 1
