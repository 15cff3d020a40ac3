"""Spike trains through an exponential filter, evaluated from exact spike times."""

import math
from typing import NamedTuple

from synloss.compiling.jit import inlined
from synloss.network.network import Floats
from synloss.network.spikes import SpikeArrays


class Filtered(NamedTuple):
    """Spikes, and their traces at one time."""

    spikes: SpikeArrays
    traces: Floats  # by neuron
    tau: float  # ms


@inlined
def advance_traces(filtered: Filtered, spike: int, since: float, now: float) -> int:
    """Move x_i(t) = Σ exp(−(t − t_k)/τ) from `since` to `now`. Returns the next spike to add."""
    (times, neurons), traces, tau = filtered
    decay = math.exp((since - now) / tau)
    for neuron in range(len(traces)):
        traces[neuron] *= decay
    while spike < len(times) and times[spike] <= now:
        traces[neurons[spike]] += math.exp((times[spike] - now) / tau)
        spike += 1
    return spike
