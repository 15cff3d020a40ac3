"""Spike trains through an exponential filter, evaluated from exact spike times."""

import math

import numpy as np
from numpy.typing import NDArray

from synloss.compiling.jit import inlined
from synloss.network.network import Floats


@inlined
def advance_traces(
    traces: Floats,
    times: Floats,
    neurons: NDArray[np.int32],
    spike: int,
    since: float,
    now: float,
    tau: float,
) -> int:
    """Move x_i(t) = Σ exp(−(t − t_k)/τ) from `since` to `now`. Returns the next spike to add."""
    decay = math.exp((since - now) / tau)
    for neuron in range(len(traces)):
        traces[neuron] *= decay
    while spike < len(times) and times[spike] <= now:
        traces[neurons[spike]] += math.exp((times[spike] - now) / tau)
        spike += 1
    return spike
