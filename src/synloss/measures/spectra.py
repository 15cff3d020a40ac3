"""The power spectrum of the field potential, and the numbers that describe it."""

import numpy as np

from synloss.model.network import Floats
from synloss.settings.names import MS_PER_S

STEP = 0.5  # ms between samples; at 1 ms, aliasing would add 5 % to the power at 100 Hz
SEGMENT = 1000.0  # ms, which resolves 1 Hz
BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 100)}
_FITTED = (2, 100)  # Hz
_PEAK_WIDTHS = np.geomspace(0.5, 15, 24)  # Hz, as standard deviations
_MOST_PEAKS = 4
_LEAST_GAIN = 0.2  # the share of the squared misfit that a peak must explain; noise seldom does
_LEAST_LEAK = 0.04  # the same for one shape that is known beforehand: about two standard errors


def welch(signal: np.ndarray, length: int, step: float) -> tuple[Floats, Floats]:
    """Return the frequencies above 0 in Hz, and the power density there, by Welch's method.

    The signal's samples are `step` ms apart, and its segments of `length` samples overlap by half.
    """
    # Late, as few jobs need it. SciPy's takes seven times as long to import.
    from matplotlib.mlab import psd

    hann = np.hanning(length + 1)[:-1]
    density, frequencies = psd(signal, length, MS_PER_S / step, "mean", hann, length - length // 2)
    return np.asarray(frequencies)[1:], np.asarray(density)[1:]


def spectrum(signal: Floats) -> tuple[Floats, Floats]:
    """Return the field potential's power density from 1 Hz on, as `welch` does."""
    return welch(signal, round(SEGMENT / STEP), STEP)


def band_shares(frequencies: Floats, density: Floats) -> dict[str, float]:
    """Return each band's share of the power in all of them. A band excludes its upper end."""
    power = {
        name: density[(frequencies >= low) & (frequencies < high)].sum()
        for name, (low, high) in BANDS.items()
    }
    return {name: float(band / sum(power.values())) for name, band in power.items()}


def median_frequency(frequencies: Floats, density: Floats) -> float:
    """Return the frequency in Hz that halves the power from 1 to 100 Hz."""
    kept = frequencies <= max(BANDS["gamma"])
    # Each bin's power is spread over its width, so that the result moves smoothly.
    summed, width = np.cumsum([0, *density[kept]]), frequencies[1] - frequencies[0]
    edges = np.append(frequencies[kept], frequencies[kept][-1] + width) - width / 2
    return float(np.interp(summed[-1] / 2, summed, edges))


def aperiodic_exponent(frequencies: Floats, density: Floats) -> float:
    """Return the χ of the power law 1/f^χ that lies under the spectrum's peaks. f is in Hz.

    The logarithm of the density is fitted by a line in log f plus Gaussian peaks in f, the model
    of FOOOF (Donoghue et al. 2020). The line and the peaks' heights are fitted together, as a
    line fitted first would tilt towards a broad peak and hide it.
    """
    low, high = _FITTED
    kept = (frequencies >= low) & (frequencies <= high)
    hertz, power = frequencies[kept], np.log(density[kept])
    line = [np.log(hertz), np.ones(len(hertz))]
    # A peak must fall off on both sides within the range, or it could stand in for the slope.
    shapes = np.array(
        [
            np.exp(-0.5 * ((hertz - centre) / width) ** 2)
            for width in _PEAK_WIDTHS
            for centre in np.arange(low + 2 * width, high - 2 * width, max(width / 4, 0.5))
        ]
    )
    peaks: list[Floats] = []
    for _ in range(_MOST_PEAKS):
        peak, gain = _best_peak(power, line + peaks, shapes)
        if gain < _LEAST_GAIN:
            break
        peaks.append(peak)
        for _ in range(2 * len(peaks)):  # each is chosen again, given the others
            peaks = [*peaks[1:], _best_peak(power, line + peaks[1:], shapes)[0]]
    # In a steep spectrum, Welch's window leaks power from below into the lowest frequencies.
    leak, gain = _best_peak(power, line + peaks, (low / hertz[None]) ** 4)
    peaks += [leak] if gain > _LEAST_LEAK else []
    return float(-np.linalg.lstsq(np.transpose(line + peaks), power, rcond=None)[0][0])


def _best_peak(power: Floats, terms: list[Floats], shapes: Floats) -> tuple[Floats, float]:
    """Return the shape that most improves a fit by `terms`, and the share of misfit it removes."""
    basis = np.linalg.qr(np.transpose(terms))[0]
    rest = power - basis @ (power @ basis)
    novelty = np.einsum("ij,ij->i", shapes, shapes) - np.sum((shapes @ basis) ** 2, axis=1)
    gains = np.maximum(shapes @ rest, 0) ** 2 / np.maximum(novelty, 1e-9)  # a dip is no peak
    return shapes[gains.argmax()], gains.max() / (rest @ rest + 1e-12)
