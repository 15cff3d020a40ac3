"""How a verdict follows from the groups of a grid, each with its error."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

ALPHA = 0.05


class Bound(NamedTuple):
    """The values for which a claim holds."""

    low: float = -math.inf
    high: float = math.inf

    def margin(self, value: Any) -> Any:
        """How far inside; negative outside."""
        return np.minimum(value - self.low, self.high - value)

    def __str__(self) -> str:
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {self.high:g}" if math.isinf(self.low) else f"at least {self.low:g}"
        return f"between {self.low:g} and {self.high:g}"


def around(centre: float, distance: float) -> Bound:
    return Bound(centre - distance, centre + distance)


def judge(groups: pd.DataFrame, bound: Bound) -> dict[str, Any]:
    """The verdict, and the group that decides it.

    Each group has `value` and `where`. If simulated, also `uncertainty`, a standard error, and
    `realizations`; and `draws` if its value is a mean of so many all-or-nothing outcomes.

    A claim holds only if every group passes, which needs no allowance for their number. But each
    group is another chance to fail by luck, so for that their intervals share one ALPHA.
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
    """Of Student's two-sided intervals. The theory has none, and one realization an endless one."""
    if "realizations" not in groups:
        return np.zeros(len(groups))
    count = groups.realizations.to_numpy()
    widths = stdtrit(np.maximum(count - 1, 1), 1 - alpha / 2) * groups.uncertainty.to_numpy(float)
    if "draws" in groups:  # so few may all come out alike, and then show no spread
        widths = np.maximum(widths, 1 - alpha ** (1 / groups.draws.to_numpy(float)))
    return np.where(count > 1, widths, np.inf)
