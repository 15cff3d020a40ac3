"""Decides whether a potential near the threshold has crossed it, and finds out when."""

from typing import NamedTuple

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.layout import Fired, State
from synloss.engines.fast.neuron import REFRACTORY, Model, newton_step, peak_crosses


class Moment(NamedTuple):
    window_start: float  # ms
    offset: float
    decay_m: float  # exp(−offset/τ_m)
    decay_s: float


@inlined
def examine(
    model: Model,
    state: State,
    fired: Fired,
    count: int,
    neuron: np.uint32,
    terms: tuple[float, float],
    now: Moment,
) -> int:
    """Note a spike if V crossed the threshold since its last input. Returns the new count.

    V has followed `terms` since that input. If V was above the alert then, it was examined then.
    Otherwise it was rising, and the terms give lower values at all earlier times. Either way,
    the search for a crossing may start at the last examination.
    """
    membrane, synaptic = terms
    part_m, part_s = membrane * now.decay_m, synaptic * now.decay_s
    excess = part_m - part_s - model.threshold
    slope = part_s * model.rate_s - part_m * model.rate_m
    since = min(max(state.examined_at[neuron] - now.window_start, 0.0), now.offset)
    state.examined_at[neuron] = now.window_start + now.offset
    if excess < 0 and (slope > 0 or not peak_crosses(model, membrane, synaptic, since, now.offset)):
        return count
    spike = np.uint64(count)
    # V is concave while it rises, so its tangent meets the threshold before it does.
    fired.offset[spike] = max(since, now.offset - excess / slope) if slope > 0 else since
    fired.neuron[spike], fired.by[spike] = neuron, now.offset
    fired.membrane[spike], fired.synaptic[spike] = membrane, synaptic
    state.terms[2 * neuron] = REFRACTORY
    return count + 1


@inlined
def locate(model: Model, fired: Fired, count: int) -> None:
    """Newton's method for all spikes in step, so that they share vector instructions."""
    unsettled = count
    while unsettled:
        unsettled = 0
        for spike in range(count):
            offset, final = newton_step(
                model, fired.membrane[spike], fired.synaptic[spike], fired.offset[spike]
            )
            inside = offset < fired.by[spike]
            fired.offset[spike] = offset if inside else fired.by[spike]
            unsettled += inside & (not final)
