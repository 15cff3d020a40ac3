"""The memory experiment: a long run, from whose activity a readout recovers the past input.

A linear readout (readout.py) predicts each source's spike count in each of the last few bins. The
capacity is the sum of R² = 1 − (mean squared error)/variance over all these predictions.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from synloss import engines
from synloss.experiments.steady.run import Trials, scenario_networks
from synloss.measures.readout import PENALTIES, Readout, explained, filtered_states, split_samples
from synloss.model.builder import NetworkBuilder
from synloss.model.network import Floats, Network
from synloss.model.spikes import Spikes
from synloss.settings import Capacity


def capacity_rows(
    builder: NetworkBuilder, weights: Iterable[float], trials: Trials
) -> Iterator[dict[str, Any]]:
    """Yield a row for each weight, with the capacity and the living neurons' spike counts."""
    settings = builder.settings
    builder = replace(builder, duration=settings.capacity.duration)
    for network, notes in scenario_networks(builder, weights, trials):
        pieces = engines.stream(settings.engine, network)
        found = measure_capacity(settings.capacity, network, settings.drive.sources, pieces)
        factor = {name: notes[name] for name in ("scale", "calibration")}
        yield {**builder.condition.columns(), "weight": network.weight, **factor, **found}


def measure_capacity(
    capacity: Capacity, network: Network, sources: int, pieces: Iterable[Spikes]
) -> dict[str, Any]:
    """Return the memory capacity, the ridge penalty chosen, and each living neuron's `counts`.

    The network's spikes come in `pieces`, so that a hyperactive run need not fit in memory.
    The input to recall is that of the drive's first `sources`. Any others are a stimulus.
    """
    step = capacity.sample_step
    times = step * np.arange(1, int(network.duration / step + 1e-9) + 1, dtype=np.float64)
    size, living = int(network.alive.sum()), (piece.among(network.alive) for piece in pieces)
    states, counts = filtered_states(living, size, times, capacity.filter_tau)
    inputs = binned_counts(network.drive.spikes, sources, times)
    start = int(capacity.warmup / step)
    found = memory_capacity(states[start:], inputs[start:], capacity.delays)
    return found | {"counts": counts.tolist()}


def binned_counts(drive: Spikes, sources: int, times: Floats) -> Floats:
    """Return the spike count of each source (column) in the bin up to each of `times` (row)."""
    counts = np.zeros((len(times) + 1, sources))
    own = drive.neuron < sources
    np.add.at(counts, (np.searchsorted(times, drive.time[own]), drive.neuron[own]), 1)
    return counts[:-1]


def memory_capacity(states: Floats, inputs: Floats, delays: int) -> dict[str, Any]:
    """Return the capacity for the last `delays` bins of `inputs`, and the ridge penalty chosen.

    Rows are samples, and the newest bin counts among the `delays`. R² is taken on test data and not
    cut off at 0, so an unrelated input gives about 0, without bias. `states` is centred in place.
    """
    targets = sliding_window_view(inputs, delays, axis=0).reshape(len(inputs) - delays + 1, -1)
    states = states[delays - 1 :]
    split = split_samples(len(states), gap=delays)  # so no input bin is a target in two stretches
    targets = targets - targets[split.train].mean(axis=0)
    if (readout := Readout(states, split)).is_silent:
        return {"memory_capacity": 0.0, "penalty": None}
    scores = explained(readout.validation_errors(targets), targets[split.validation])
    penalty = float(PENALTIES[np.argmax([_summed(row) for row in scores])])
    errors = np.mean((readout.predicted(targets, penalty) - targets[split.test]) ** 2, axis=0)
    return {"memory_capacity": _summed(explained(errors, targets[split.test])), "penalty": penalty}


def _summed(scores: Floats) -> float:
    """Return the sum of R², without the bins whose count is constant."""
    return float(np.sum(scores[~np.isnan(scores)]))
