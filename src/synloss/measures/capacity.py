"""Linear memory capacity: how well the past input can be read from the network's activity.

The *state* at a sample time is the vector of all neurons' traces (filtered spike trains). A ridge
regression on the state predicts each source's spike count in each of the last few bins. The
capacity is the sum of R² = 1 − (mean squared error)/variance over all these predictions.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from synloss.compiling.jit import compiled
from synloss.measures.statistics import rate
from synloss.measures.traces import Filtered, advance_traces
from synloss.network.network import Floats, Network
from synloss.network.spikes import Spikes
from synloss.settings.schema import Capacity

# The ridge penalties to choose from. They are in units of the mean eigenvalue of the states'
# covariance, so that the firing rate does not matter.
_PENALTIES = np.logspace(-5, 5, 21)
_TRAIN_SHARE, _VALIDATION_SHARE = 0.6, 0.2  # of the samples; the rest are for the test


def measure_capacity(
    capacity: Capacity, network: Network, pieces: Iterable[Spikes]
) -> dict[str, Any]:
    """Return the memory capacity, the ridge penalty chosen, and the rate in spikes/s.

    The network's spikes come in `pieces`, so that a hyperactive run need not fit in memory.
    """
    step = capacity.sample_step
    times = step * np.arange(1, int(network.duration / step + 1e-9) + 1, dtype=np.float64)
    size, living = int(network.alive.sum()), (piece.among(network.alive) for piece in pieces)
    states, count = filtered_states(living, size, times, capacity.filter_tau)
    inputs = binned_counts(network.drive.spikes, network.drive.source_count, times)
    start = int(capacity.warmup / step)
    return {
        **memory_capacity(states[start:], inputs[start:], capacity.delays),
        "rate": rate(count, size, network.duration),
    }


def filtered_states(
    pieces: Iterable[Spikes], size: int, times: Floats, tau: float
) -> tuple[Floats, int]:
    """Return the traces of `size` neurons (columns) at `times` (rows), and the spike count."""
    states, traces = np.empty((len(times), size)), np.zeros(size)
    sample, since, count = 0, 0.0, 0
    for piece in pieces:
        if len(piece):
            # A later piece may still hold a spike at this very time, so that sample waits.
            filtered, until = Filtered(piece.arrays(), traces, tau), float(piece.time[-1])
            _sample(filtered, times[sample:], states[sample:], since, until)
            sample, since, count = int(np.searchsorted(times, until)), until, count + len(piece)
    no_more_spikes = Filtered(Spikes.joined([]).arrays(), traces, tau)
    _sample(no_more_spikes, times[sample:], states[sample:], since, math.inf)
    return states, count


def binned_counts(drive: Spikes, sources: int, times: Floats) -> Floats:
    """Return the spike count of each source (column) in the bin up to each of `times` (row)."""
    counts = np.zeros((len(times) + 1, sources))
    np.add.at(counts, (np.searchsorted(times, drive.time), drive.neuron), 1)
    return counts[:-1]


def memory_capacity(states: Floats, inputs: Floats, delays: int) -> dict[str, Any]:
    """Return the capacity for the last `delays` bins of `inputs`, and the ridge penalty chosen.

    Rows are samples, and the newest bin counts among the `delays`. R² is taken on test data and not
    cut off at 0, so an unrelated input gives about 0, without bias. `states` is centred in place.
    """
    targets = sliding_window_view(inputs, delays, axis=0).reshape(len(inputs) - delays + 1, -1)
    states = states[delays - 1 :]
    train, validation, test = _split_samples(len(states), gap=delays)
    targets = targets - targets[train].mean(axis=0)
    states -= states[train].mean(axis=0)
    variances, axes = np.linalg.eigh(states[train].T @ states[train])
    if variances.mean() <= 0:
        return {"memory_capacity": 0.0, "penalty": None}  # silence remembers nothing
    overlap = axes.T @ (states[train].T @ targets[train])

    def readout(penalty: float) -> Floats:
        """Return the ridge weights, along the principal `axes` of the states."""
        return overlap / (variances + penalty * variances.mean())[:, None]

    rotated = states[validation] @ axes
    scores = [_summed_r2(rotated @ readout(one), targets[validation]) for one in _PENALTIES]
    penalty = _PENALTIES[np.argmax(scores)]
    predicted = states[test] @ (axes @ readout(penalty))
    return {"memory_capacity": _summed_r2(predicted, targets[test]), "penalty": float(penalty)}


def _split_samples(samples: int, gap: int) -> tuple[slice, slice, slice]:
    """Return the slices for training, validation and test, with `gap` samples between them.

    The gaps keep any input bin from being a target in two of them.
    """
    usable = samples - 2 * gap
    train_end = int(_TRAIN_SHARE * usable)
    validation_end = train_end + gap + int(_VALIDATION_SHARE * usable)
    validation = slice(train_end + gap, validation_end)
    return slice(0, train_end), validation, slice(validation_end + gap, samples)


def _summed_r2(predicted: Floats, actual: Floats) -> float:
    """Return R² summed over the columns, leaving out those in which `actual` is constant."""
    variance = actual.var(axis=0)
    error = np.mean((predicted - actual) ** 2, axis=0)
    varying = variance > 1e-12
    return float(np.sum(1 - error[varying] / variance[varying]))


@compiled
def _sample(filtered: Filtered, times: Floats, states: Floats, since: float, until: float) -> None:
    """Write the traces to `states` at each of `times` before `until`, then move them to `until`.

    On entry the traces are those at `since`. Times are in ms.
    """
    traces, sample, spike = filtered.traces, 0, 0
    while sample < len(times) and times[sample] < until:
        spike = advance_traces(filtered, spike, since, times[sample])
        for neuron in range(len(traces)):
            # Subnormal numbers (below 1e-308) would slow the matrix products a hundredfold.
            states[sample, neuron] = traces[neuron] if traces[neuron] > 1e-30 else 0.0
        since, sample = times[sample], sample + 1
    advance_traces(filtered, spike, since, until)
