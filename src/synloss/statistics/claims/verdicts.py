"""Turns the values of a claim's groups, and their errors, into a verdict."""

import math
from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from synloss.model.network import Floats
from synloss.statistics.estimates import ALPHA, interval, with_interval

_POWER = 0.8  # the chance with which `realizations_needed` should decide a claim
_MOST_REALIZATIONS = 100_000


class Bound(NamedTuple):
    """The values for which a claim holds."""

    low: float = -math.inf
    high: float = math.inf

    def margin(self, value: Any) -> Any:
        """Return the distance from `value` to the nearer end of the bound; negative if outside."""
        return np.minimum(value - self.low, self.high - value)

    def opposite(self) -> "Bound":
        """Return the values beyond a bound that has only one end."""
        return Bound(low=self.high) if math.isinf(self.low) else Bound(high=self.low)

    def __str__(self) -> str:
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {self.high:g}" if math.isinf(self.low) else f"at least {self.low:g}"
        return f"between {self.low:g} and {self.high:g}"


def around(centre: float, distance: float) -> Bound:
    return Bound(centre - distance, centre + distance)


def _clearances(groups: pd.DataFrame, bound: Bound) -> tuple[Floats, Floats]:
    """Return by how much each interval is inside the bound, and by how much outside when widened.

    Each group is another chance to fail by luck, so the intervals are widened by dividing ALPHA by
    the number of groups (Bonferroni's correction).
    """
    low, high = interval(groups)
    wide_low, wide_high = interval(groups, ALPHA / len(groups))
    with np.errstate(invalid="ignore"):  # both an interval and the bound may be infinite
        inside = np.fmin(low - bound.low, bound.high - high)
    return inside, np.maximum(bound.low - wide_high, wide_low - bound.high)


def judge(groups: pd.DataFrame, bound: Bound) -> dict[str, Any]:
    """Return the verdict, with the value, interval and label of the group that decides it.

    Each row of `groups` has a `value` and a label, `where`. A simulated group has the other columns
    of an estimate too (see estimates.py).

    A claim holds if every group's 95 % interval is inside the bound. It fails if one interval is
    wholly outside, even when widened.
    """
    margin = bound.margin(groups.value.to_numpy(float))
    inside, outside = _clearances(groups, bound)
    if (outside > 0).any():
        verdict, worst, alpha = "fails", np.argmax(outside), ALPHA / len(groups)
    elif (inside >= 0).all():
        verdict, worst, alpha = "holds", np.argmin(inside), ALPHA
    else:  # of the groups in doubt, the one with the worst mean
        doubtful = np.where(inside < 0, margin, np.inf)
        verdict, worst, alpha = "inconclusive", np.argmin(doubtful), ALPHA
    group = with_interval(groups, alpha).iloc[worst]
    error = group.get("uncertainty", np.nan)
    return {
        "measured": group.value,
        "uncertainty": error,
        "verdict": verdict,
        "marginal": bool(abs(margin[worst]) < 2 * error),
        "cells": len(groups),
        "cells_failing": int((margin < 0).sum()),
        "where": group["where"],
        "low": group.low,
        "high": group.high,
    }


def judge_for_some(groups: pd.DataFrame, bound: Bound) -> dict[str, Any]:
    """Return the verdict on "some group is within the bound", which denies "all are beyond it"."""
    denied = judge(groups, bound.opposite())
    verdict = {"holds": "fails", "fails": "holds"}.get(denied["verdict"], denied["verdict"])
    return denied | {"verdict": verdict, "cells_failing": len(groups) - denied["cells_failing"]}


def realizations_needed(groups: pd.DataFrame, bound: Bound) -> int | None:
    """Return about how many realizations would decide a claim in four studies of five.

    That assumes that the groups' means and spreads are the true ones. It is None if one realization
    shows no spread, or if a mean lies so near the bound that 100,000 would not do.
    """
    count = int(groups.realizations.max())

    def decides(realizations: int) -> bool:
        more = realizations / count
        larger = groups.assign(
            uncertainty=groups.uncertainty / math.sqrt(more),
            realizations=groups.realizations * more,
        )
        # The chances that each group's interval would lie inside the bound, and outside.
        error = np.maximum(larger.uncertainty.to_numpy(float), 1e-300)
        with np.errstate(over="ignore"):
            inside, outside = (ndtr(gap / error) for gap in _clearances(larger, bound))
        holds, fails = np.nan_to_num(inside).prod(), 1 - (1 - np.nan_to_num(outside)).prod()
        return bool(holds + fails >= _POWER)

    needed = bisect_left(range(_MOST_REALIZATIONS + 1), True, lo=count + 1, key=decides)
    return needed if needed <= _MOST_REALIZATIONS else None
