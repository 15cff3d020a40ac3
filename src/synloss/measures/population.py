"""What an experimenter would see: silent and hyperactive cells, bursts, and a rhythm."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from synloss.network.spikes import Spikes
from synloss.settings.names import MS_PER_S

Counts = NDArray[np.int64]
_PERCENTILES = (5, 95)
# The root of a Poisson count has a standard deviation near 1/2, so this is four of them.
_BURST_HEIGHT = 2.0
_SPECTRUM_BIN, _SEGMENT, _SHORTEST_SEGMENT = 1.0, 1000, 8  # ms, and bins


def population_count(spikes: Spikes, duration: float, bin_width: float) -> Counts:
    """In whole bins."""
    edges = np.arange(int(duration / bin_width + 1e-9) + 1) * bin_width
    return np.diff(np.searchsorted(spikes.time, edges))


def extreme_shares(counts: Counts, intact_counts: Counts) -> tuple[float, float]:
    """Silent: below the intact 5th percentile, or without a spike. Hyperactive: above the 95th."""
    low, high = np.percentile(intact_counts, _PERCENTILES)
    return float(np.mean((counts < low) | (counts == 0))), float(np.mean(counts > high))


def bursts(spikes: Spikes, duration: float, bin_width: float) -> tuple[float | None, float | None]:
    """Their rate in 1/s, and their mean duration in ms.

    A burst is a stretch of bins above the mean count whose peak independent neurons hardly reach.
    """
    counts = population_count(spikes, duration, bin_width)
    if len(counts) < 2:
        return None, None
    borders = np.diff((counts > counts.mean()).astype(np.int8), prepend=0, append=0)
    starts, ends = np.flatnonzero(borders > 0), np.flatnonzero(borders < 0)
    high = np.append(0, np.cumsum(np.sqrt(counts) > np.sqrt(counts.mean()) + _BURST_HEIGHT))
    lengths = (ends - starts)[high[ends] > high[starts]]
    rate = len(lengths) * MS_PER_S / (len(counts) * bin_width)
    return rate, float(lengths.mean() * bin_width) if len(lengths) else None


def peak_frequency(spikes: Spikes, duration: float) -> float | None:
    """In Hz, by Welch's method. SciPy's would take longer to import than a job's whole work."""
    counts = population_count(spikes, duration, _SPECTRUM_BIN)
    if (length := min(_SEGMENT, len(counts))) < _SHORTEST_SEGMENT:
        return None
    segments = sliding_window_view(counts, length)[:: length // 2]
    centred = segments - segments.mean(axis=1, keepdims=True)
    power = (np.abs(np.fft.rfft(centred * np.hanning(length + 1)[:-1])[:, 1:]) ** 2).sum(axis=0)
    peak = 1 + power.argmax()  # in cycles per segment; `power` starts at 1
    return float(peak * MS_PER_S / (length * _SPECTRUM_BIN)) if power.any() else None
