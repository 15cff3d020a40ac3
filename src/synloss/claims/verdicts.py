"""Turns the values of a claim's groups, and their errors, into a verdict."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

ALPHA = 0.05  # the accepted chance of calling a true claim false


class Bound(NamedTuple):
    """The values for which a claim holds."""

    low: float = -math.inf
    high: float = math.inf

    def margin(self, value: Any) -> Any:
        """Return the distance from `value` to the nearer end of the bound; negative if outside."""
        return np.minimum(value - self.low, self.high - value)

    def __str__(self) -> str:
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {self.high:g}" if math.isinf(self.low) else f"at least {self.low:g}"
        return f"between {self.low:g} and {self.high:g}"


def around(centre: float, distance: float) -> Bound:
    """Return the bound from `centre` − `distance` to `centre` + `distance`."""
    return Bound(centre - distance, centre + distance)


def judge(groups: pd.DataFrame, bound: Bound) -> dict[str, Any]:
    """Return the verdict, with the value, interval and label of the group that decides it.

    Each row of `groups` has a `value` and a label, `where`. A simulated group also has
    `uncertainty` (a standard error) and the number of its `realizations`. If its value is a mean of
    all-or-nothing outcomes, `draws` is their number.

    A claim holds if every group's 95 % interval is inside the bound. It fails if one interval is
    wholly outside. Each group is another chance to fail by luck, so for that test the intervals are
    widened by dividing ALPHA by the number of groups (Bonferroni's correction).
    """
    margin = bound.margin(groups.value.to_numpy(float))
    plain, widened = _half_widths(groups, ALPHA), _half_widths(groups, ALPHA / len(groups))
    if (margin + widened < 0).any():
        verdict, worst, width = "fails", np.argmin(margin + widened), widened
    elif (margin - plain >= 0).all():
        verdict, worst, width = "holds", np.argmin(margin - plain), plain
    else:  # of the groups in doubt, the one with the worst mean
        doubtful = np.where(margin - plain < 0, margin, np.inf)
        verdict, worst, width = "inconclusive", np.argmin(doubtful), plain
    group = groups.iloc[worst]
    error = group.get("uncertainty", np.nan)
    half_width = width[worst] if width[worst] < np.inf else np.nan
    return {
        "measured": group.value,
        "uncertainty": error,
        "verdict": verdict,
        "marginal": bool(abs(margin[worst]) < 2 * error),
        "cells": len(groups),
        "cells_failing": int((margin < 0).sum()),
        "where": group["where"],
        "low": group.value - half_width,
        "high": group.value + half_width,
    }


def _half_widths(groups: pd.DataFrame, alpha: float) -> np.ndarray:
    """Return half the width of each group's Student interval, at confidence 1 − `alpha`.

    It is 0 for the theory, which has no error, and infinite for a single realization.
    """
    if "realizations" not in groups:
        return np.zeros(len(groups))
    count = groups.realizations.to_numpy()
    widths = stdtrit(np.maximum(count - 1, 1), 1 - alpha / 2) * groups.uncertainty.to_numpy(float)
    if "draws" in groups:  # a few outcomes may agree by chance, and then show no spread
        widths = np.maximum(widths, 1 - alpha ** (1 / groups.draws.to_numpy(float)))
    return np.where(count > 1, widths, np.inf)
