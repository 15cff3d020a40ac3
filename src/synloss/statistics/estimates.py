"""Means over realizations, and their confidence intervals.

The runs of one realization share their wiring and drive, so only realizations are independent.
An estimate is a frame with a row for each group of runs, and these columns:

- `value`, `uncertainty`: the mean over the realizations, and its standard error;
- `realizations`: how many of them have a value;
- `floor`, `ceiling`: the least and the most that the quantity can be;
- `all_or_nothing`: whether a run has one of two outcomes.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import betaincinv, stdtrit

from synloss.model.network import Floats

ALPHA = 0.05  # the accepted chance that an interval misses the truth
Range = tuple[float, float]
ANY, SHARE = (-math.inf, math.inf), (0.0, 1.0)


def over_realizations(
    rows: pd.DataFrame, by: Sequence[str], possible: Range = ANY, all_or_nothing: bool = False
) -> pd.DataFrame:
    """Return the estimate for each group of `rows` that agree in the columns `by`.

    `rows` has one row for each group and realization, with a `value`.
    """
    grouped = rows.groupby(list(by), sort=False, dropna=False)
    groups = grouped.value.agg(value="mean", uncertainty="sem", realizations="count")
    groups = groups.assign(floor=possible[0], ceiling=possible[1], all_or_nothing=all_or_nothing)
    # A ratio has no ceiling, but its interval needs one.
    if all_or_nothing and math.isinf(possible[1]):
        groups["ceiling"] = grouped.value.max().to_numpy() + 1
    return groups.reset_index()


def interval(groups: pd.DataFrame, alpha: float = ALPHA) -> tuple[Floats, Floats]:
    """Return the ends of each group's interval, at confidence 1 − `alpha`.

    It is Student's, except for all-or-nothing outcomes. It is a point for the theory, which has no
    error, and infinite for a single realization.
    """
    mean = groups.value.to_numpy(float)
    if "realizations" not in groups:
        return mean, mean
    count, error = groups.realizations.to_numpy(float), groups.uncertainty.to_numpy(float)
    if "all_or_nothing" in groups and groups.all_or_nothing.any():
        below, above = (
            _reach(room.to_numpy(float), error**2 * (count - 1), count, alpha / 2)
            for room in (mean - groups.floor, groups.ceiling - mean)
        )
    else:
        below = above = stdtrit(np.maximum(count - 1, 1), 1 - alpha / 2) * error
    return np.where(count > 1, mean - below, -np.inf), np.where(count > 1, mean + above, np.inf)


def _reach(room: Floats, variance: Floats, count: Floats, tail: float) -> Floats:
    """Return how far an interval reaches from the mean towards a limit that is `room` away.

    Student's interval misses too often if a few realizations lie at the limit, as a small study may
    have none of them. So we take the most skewed sample with this mean and variance: some values at
    the limit, and all others at one point `span` from it. That sample is binomial, and has Clopper
    and Pearson's exact bound, which misses with the chance `tail` at most.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        span = room + variance / room
        others = count * (room / span)
        return np.where(room > 0, room - span * betaincinv(others, count - others + 1, tail), 0)


def with_interval(groups: pd.DataFrame, alpha: float = ALPHA) -> pd.DataFrame:
    """Return the estimate with `low` and `high`, which are NaN for a single realization.

    An interval is cut off at what the quantity can be. It holds the truth just as often.
    """
    ends = (pd.Series(end, groups.index).mask(np.isinf(end)) for end in interval(groups, alpha))
    low, high = (end.clip(groups.get("floor"), groups.get("ceiling")) for end in ends)
    return groups.assign(low=low, high=high)
