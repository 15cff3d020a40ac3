"""Avalanches in the population's spike count, and its branching ratio."""

import numpy as np

from synloss.measures.population import Counts
from synloss.model.network import Floats

SIZE_CLASSES = 2.0 ** np.arange(25)  # spikes; each holds the sizes up to the next
LAGS = 50  # bins over which the regression slopes are fitted
_FEWEST_BINS = 4 * LAGS
# The fit may miss this share of the squared slopes, beyond twice what their noise explains.
_MISFIT = 0.1
_LEAST_SIGNAL = 4  # standard errors by which the fitted slopes must differ from none
_LEAST_LOCAL_SIGNAL = 2.5  # the same within parts of the run
_FEWEST_DECAYS = 10  # decay times, 1/(1 − m), in a run; a slower decay looks like a drift
_LOCAL_LAGS = 10  # few, as removing a part's trend lowers the slopes at long lags most


def avalanche_sizes(counts: Counts) -> Counts:
    """Return the number of spikes in each stretch of bins above the median count."""
    borders = np.diff((counts > np.median(counts)).astype(np.int8), prepend=0, append=0)
    summed = np.append(0, np.cumsum(counts))
    return summed[borders < 0] - summed[borders > 0]


def size_distribution(sizes: Counts) -> Floats:
    """Return the share of the avalanches in each of SIZE_CLASSES."""
    classes = np.searchsorted(SIZE_CLASSES, sizes, side="right") - 1
    return np.bincount(classes, minlength=len(SIZE_CLASSES)) / len(sizes)


def branching_ratio(counts: Counts) -> float | None:
    """Return the factor by which a fluctuation of the count shrinks from one bin to the next.

    In a branching process of ratio m, the slope of the count k bins later on the present count is
    b·m^k (Wilting and Priesemann 2018, Nat Commun 9: 2325). The result is None where that curve
    does not describe the slopes: in an oscillation, in uncorrelated activity, or in a short run.
    It is None too where a change of the rate explains them.
    """
    if len(counts) < _FEWEST_BINS or not np.ptp(counts[:-LAGS]):
        return None
    slopes = regression_slopes(counts)
    ratio, fit = _exponential_fit(slopes)
    noise = (1 + 2 * fit @ fit) / len(counts)  # the variance of one slope, by Bartlett's formula
    misfit = np.sum((slopes - fit) ** 2)
    is_clear = fit[0] > 0 and fit @ fit > _LEAST_SIGNAL**2 * noise
    if not is_clear or misfit > _MISFIT * slopes @ slopes + 2 * LAGS * noise:
        return None
    if (1 - ratio) * len(counts) < _FEWEST_DECAYS or _has_offset(slopes, ratio, misfit):
        return None
    return ratio if _is_correlated_locally(counts, ratio) else None


def _has_offset(slopes: Floats, ratio: float, misfit: float) -> bool:
    """Return whether the slopes level off above 0, as they do if the input's rate changes.

    These are Wilting and Priesemann's tests H_offset and H_τ: b·m^k + c halves the misfit, and
    decays three times as fast. Either alone rejects many true branching processes, whose slopes
    have smooth errors. So both must hold, and the decay must end within the lags.
    """
    faster, fit = _exponential_fit(slopes, with_offset=True)
    fits_better = 2 * np.sum((slopes - fit) ** 2) < misfit
    return bool(fits_better and faster < min(ratio**3, np.exp(-3 / LAGS)))


def _is_correlated_locally(counts: Counts, ratio: float) -> bool:
    """Return whether bins are still correlated within parts of the run, each without its trend.

    That removes a drift of the rate. A step lies in one part, so the most correlated are left out.
    """
    weights = ratio ** np.arange(_LOCAL_LAGS)
    scores = []
    for part in np.array_split(counts, np.clip(len(counts) // 125, 4, 10)):
        time = np.arange(len(part))
        rest = part - np.polyval(np.polyfit(time, part, 1), time)
        products = np.array([rest[:-lag] @ rest[lag:] for lag in range(1, _LOCAL_LAGS + 1)])
        # For independent bins, each correlation has the mean −2/n and the variance 1/n.
        excess = products / (rest @ rest) + 2 / len(part) if np.ptp(part) else 0 * weights
        scores.append(weights @ excess * np.sqrt(len(part) / (weights @ weights)))
    kept = np.sort(scores)[: -(len(scores) // 4)]
    return bool(kept.sum() > _LEAST_LOCAL_SIGNAL * np.sqrt(len(kept)))


def regression_slopes(counts: Counts) -> Floats:
    """Return the slope of the count k bins later on the present count, for k from 1 to LAGS."""
    earlier = [counts[:-lag] - counts[:-lag].mean() for lag in range(1, LAGS + 1)]
    return np.array(
        [centred @ counts[lag:] / (centred @ centred) for lag, centred in enumerate(earlier, 1)]
    )


def _exponential_fit(slopes: Floats, with_offset: bool = False) -> tuple[float, Floats]:
    """Return the m of the least-squares curve b·m^k (+ c), and that curve. Each m has a best b."""
    ratio, reach = 0.6, 0.6
    for _ in range(4):  # each grid is 50 times finer than the last
        ratios = np.linspace(max(ratio - reach, 0), ratio + reach, 101)
        curves = ratios[:, None] ** np.arange(len(slopes))
        curves -= with_offset * curves.mean(axis=1, keepdims=True)
        heights = curves @ slopes / np.maximum(np.sum(curves**2, axis=1), 1e-20)  # 0 at m = 1
        best = np.argmax(heights * (curves @ slopes))
        ratio, reach = float(ratios[best]), reach / 50
    return ratio, heights[best] * curves[best] + with_offset * slopes.mean()
