"""Means over realizations, and their confidence intervals.

The runs of one realization share their wiring and drive, so only realizations are independent.
An estimate is a frame with a row for each group of runs, and these columns:

- `value`, `uncertainty`: the mean over the realizations, and its standard error;
- `realizations`: how many of them have a value;
- `floor`, `ceiling`: the least and the most that the quantity can be;
- `draws`, only if a run has one of two outcomes: the number of runs.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

ALPHA = 0.05  # the accepted chance that an interval misses the truth
Range = tuple[float, float]
ANY, SHARE = (-math.inf, math.inf), (0.0, 1.0)


def over_realizations(
    rows: pd.DataFrame, by: Sequence[str], possible: Range, all_or_nothing: bool
) -> pd.DataFrame:
    """Return the estimate for each group of `rows` that agree in the columns `by`.

    `rows` has one row for each group and realization, with a `value` and the number of its `runs`.
    """
    grouped = rows.groupby(list(by), sort=False, dropna=False)
    groups = grouped.value.agg(value="mean", uncertainty="sem", realizations="count")
    if all_or_nothing:
        groups["draws"] = grouped.runs.sum().to_numpy()
    return groups.reset_index().assign(floor=possible[0], ceiling=possible[1])


def half_widths(groups: pd.DataFrame, alpha: float = ALPHA) -> np.ndarray:
    """Return half the width of each group's Student interval, at confidence 1 − `alpha`.

    It is 0 for the theory, which has no error, and infinite for a single realization.
    """
    if "realizations" not in groups:
        return np.zeros(len(groups))
    count = groups.realizations.to_numpy()
    widths = stdtrit(np.maximum(count - 1, 1), 1 - alpha / 2) * groups.uncertainty.to_numpy(float)
    if "draws" in groups:  # a few outcomes may agree by chance, and then show no spread
        widths = np.maximum(widths, 1 - alpha ** (1 / np.maximum(groups.draws.to_numpy(float), 1)))
    return np.where(count > 1, widths, np.inf)


def with_interval(groups: pd.DataFrame, alpha: float = ALPHA) -> pd.DataFrame:
    """Return the estimate with `low` and `high`, which are NaN for a single realization.

    An interval is cut off at what the quantity can be. It holds the truth just as often.
    """
    widths = half_widths(groups, alpha)
    widths = np.where(np.isinf(widths), np.nan, widths)
    ends = {"low": groups.value - widths, "high": groups.value + widths}
    possible = groups.get("floor"), groups.get("ceiling")
    return groups.assign(**{name: end.clip(*possible) for name, end in ends.items()})
