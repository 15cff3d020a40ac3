"""Picks the few neurons for which the order of a window's inputs matters."""

import numpy as np

from synloss.engines.fast.layout import State, Work
from synloss.engines.fast.neuron import Model, decay_and_growth
from synloss.engines.fast.replay import COUPLING, MEMBRANE, SINCE, SYNAPTIC
from synloss.engines.fast.vector import eight_reach, trailing_zeros
from synloss.engines.fast.wiring import Floats
from synloss.jit import inlined


@inlined
def flag_alerted(model: Model, work: Work, terms: Floats) -> None:
    """Flag all that can have crossed the threshold. `terms` must not hold the inhibition yet."""
    for group in range(len(work.candidate_bytes)):
        work.candidate_bytes[group] = eight_reach(
            terms, 16 * group, model.window_decay_m, model.window_decay_s, model.alert
        )


@inlined
def rewind_alerted(model: Model, work: Work, previous: Floats) -> int:
    """List the flagged neurons, each at the start of the window. Returns their number."""
    count = np.uint64(0)
    for word in range(len(work.candidate_bits)):
        bits = work.candidate_bits[word]
        while bits:
            work.candidates[count] = 64 * word + trailing_zeros(bits)
            count, bits = count + np.uint64(1), bits & (bits - 1)
    for neuron in work.candidates[:count]:
        work.replayed[neuron, MEMBRANE] = previous[2 * neuron] * model.window_decay_m
        work.replayed[neuron, SYNAPTIC] = previous[2 * neuron + 1] * model.window_decay_s
        work.replayed[neuron, SINCE] = 0.0
    return np.int64(count)  # type: ignore[return-value]


@inlined
def add_released(model: Model, state: State, work: Work, previous: Floats, count: int) -> int:
    """Add the neurons whose refractoriness ends in this window, and age the others.

    V(release) = reset fixes membrane = reset · exp(release/τ_m) + coupling · synaptic.
    """
    kept = 0
    for place in range(state.refractory_count[0]):
        neuron, left = state.refractory_neuron[place], state.refractory_left[place]
        if left >= model.window:
            state.refractory_neuron[kept], state.refractory_left[kept] = neuron, left - model.window
            kept += 1
            continue
        _, growth_m = decay_and_growth(left * model.rate_m)
        decay_s, _ = decay_and_growth(left * model.rate_s)
        synaptic, coupling = previous[2 * neuron + 1] * model.window_decay_s, decay_s * growth_m
        work.replayed[neuron, MEMBRANE] = model.reset * growth_m + coupling * synaptic
        work.replayed[neuron, SYNAPTIC] = synaptic
        work.replayed[neuron, SINCE] = left
        work.replayed[neuron, COUPLING] = coupling
        work.candidate_bits[neuron >> 6] |= 1 << (neuron & 63)
        work.candidates[count] = neuron
        count += 1
    state.refractory_count[0] = kept
    return count
