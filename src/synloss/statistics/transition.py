"""The transition: the weight J from which on most perturbations survive."""

import math

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression
from scipy.special import ndtr, stdtrit

from synloss.model.network import Floats
from synloss.statistics.estimates import ALPHA

FEWEST_REALIZATIONS = 5  # resampling fewer gives intervals that are far too narrow
_COLUMNS = "loss scenario weight weight_low weight_high shift low high realizations".split()


def transition_table(runs: pd.DataFrame, resamples: int = 2000) -> pd.DataFrame:
    """Return the transition in mV for each loss and scenario, and its shift from the intact one.

    The 95 % intervals come from resampling whole realizations. The intact and the damaged network
    get the same resamples, so what a realization has of its own drops out of the shift. A value
    that lies beyond the grid is NaN.
    """
    count = runs.realization.nunique()
    drawn = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), resamples)
    times_drawn = np.vstack([np.ones(count), drawn])  # the first row is the study itself
    found = {
        point: _transitions(own, times_drawn)
        for point, own in runs.groupby(["loss", "scenario"], sort=False)
    }
    rows = []
    for (loss, scenario), weights in found.items():
        with np.errstate(invalid="ignore"):  # both may lie beyond the grid
            shifts = weights - found[0, scenario]
        rows.append((loss, scenario, *_estimate(weights, count), *_estimate(shifts, count), count))
    return pd.DataFrame(rows, columns=_COLUMNS).replace([-np.inf, np.inf], np.nan)


def half_way(weights: Floats, shares: Floats) -> float:
    """Return the weight at which a rising fit to the shares passes 0.5; ±inf beyond the grid."""
    weights, shares = weights[~np.isnan(shares)], shares[~np.isnan(shares)]
    if len(shares) == 0:
        return math.nan
    fit = isotonic_regression(shares).x
    below, above = np.searchsorted(fit, 0.5) - 1, np.searchsorted(fit, 0.5, side="right")
    if below < 0 or above == len(fit):
        return -math.inf if above < len(fit) else math.inf if below >= 0 else math.nan
    return float(np.interp(0.5, fit[[below, above]], weights[[below, above]]))


def _transitions(runs: pd.DataFrame, times_drawn: Floats) -> Floats:
    """Return the transition for each row of `times_drawn`, which weights the realizations."""
    shares = runs.pivot(index="realization", columns="weight", values="sensitive_share")
    shares = shares.loc[:, shares.columns > 0]  # the control J = 0 is no network
    weights, shares = shares.columns.to_numpy(float), shares.to_numpy(float)
    with np.errstate(invalid="ignore"):  # no realization may have a value
        means = (times_drawn @ np.nan_to_num(shares)) / (times_drawn @ ~np.isnan(shares))
    return np.array([half_way(weights, mean) for mean in means])


def _estimate(values: Floats, count: int) -> tuple[float, float, float]:
    """Return the study's own value, which comes first, and the interval of its resamples."""
    observed, resampled = values[0], values[1:]
    if not math.isfinite(observed) or count < FEWEST_REALIZATIONS:
        return observed, math.nan, math.nan
    # Plain percentiles are too narrow for few realizations. These are as wide as Student's interval
    # (Hesterberg 2015, The American Statistician 69: 371-386).
    tail = ndtr(math.sqrt(count / (count - 1)) * stdtrit(count - 1, ALPHA / 2))
    unknown = np.isnan(resampled)  # these count against both ends
    low = np.quantile(np.where(unknown, -np.inf, resampled), tail, method="lower")
    high = np.quantile(np.where(unknown, np.inf, resampled), 1 - tail, method="higher")
    return observed, float(low), float(high)
