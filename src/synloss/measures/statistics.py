"""Rate, irregularity and synchrony of one run."""

import numpy as np

from synloss.compiling.jit import compiled
from synloss.measures.population import Counts, population_count
from synloss.network.network import Floats
from synloss.network.spikes import SpikeArrays, Spikes
from synloss.settings.names import MS_PER_S

_FEWEST_SPIKES_FOR_CV = 3


def rate(count: int, neurons: int, duration: float) -> float:
    """Spikes/s, for a duration in ms."""
    return count * MS_PER_S / (neurons * duration)


def coefficient_of_variation(spikes: Spikes, size: int) -> tuple[float | None, int]:
    """Mean CV of the intervals over the neurons with three spikes or more, and their number."""
    count, (last, mean, squares) = np.zeros(size, np.int64), np.zeros((3, size))
    _accumulate_intervals(spikes.arrays(), count, last, mean, squares)
    enough = count >= _FEWEST_SPIKES_FOR_CV
    if not enough.any():
        return None, 0
    deviation = np.sqrt(squares[enough] / (count[enough] - 1))
    return float(np.mean(deviation / mean[enough])), int(enough.sum())


def fano_factor(spikes: Spikes, duration: float, bin_width: float) -> float | None:
    """Variance over mean of the population count, in whole bins. One bin has no variance."""
    counts = population_count(spikes, duration, bin_width)
    return float(counts.var() / counts.mean()) if len(counts) > 1 and counts.any() else None


@compiled
def _accumulate_intervals(
    spikes: SpikeArrays, count: Counts, last: Floats, mean: Floats, squares: Floats
) -> None:
    """Welford's update: mean and summed squared deviation, without cancellation."""
    for spike in range(len(spikes.time)):
        time, neuron = spikes.time[spike], np.uint32(spikes.neuron[spike])
        if count[neuron]:
            interval = time - last[neuron]
            deviation = interval - mean[neuron]
            mean[neuron] += deviation / count[neuron]
            squares[neuron] += deviation * (interval - mean[neuron])
        count[neuron] += 1
        last[neuron] = time
