"""How a verdict follows from the cells of a grid, each with its error."""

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


def judge(cells: pd.DataFrame, bound: Bound) -> dict[str, Any]:
    """The verdict, and the cell that decides it.

    Each cell has `value` and `where`. A simulated one also has `uncertainty`, a standard error, and
    `realizations`; and `draws` if its value is a mean of so many all-or-nothing outcomes.

    A claim holds only if every cell passes, which needs no allowance for their number. But each
    cell is another chance to fail by luck, so for that their intervals share one ALPHA.
    """
    margin = bound.margin(cells.value.to_numpy(float))
    plain, wide = _half_widths(cells, ALPHA), _half_widths(cells, ALPHA / len(cells))
    if (margin + wide < 0).any():
        verdict, at, width = "fails", np.argmin(margin + wide), wide
    elif (margin - plain >= 0).all():
        verdict, at, width = "holds", np.argmin(margin - plain), plain
    else:  # of the cells in doubt, the one with the worst mean
        doubtful = np.where(margin - plain < 0, margin, np.inf)
        verdict, at, width = "inconclusive", np.argmin(doubtful), plain
    cell = cells.iloc[at]
    error, reach = cell.get("uncertainty", np.nan), width[at] if width[at] < np.inf else np.nan
    return {
        "measured": cell.value,
        "uncertainty": error,
        "verdict": verdict,
        "marginal": bool(abs(margin[at]) < 2 * error),
        "cells": len(cells),
        "cells_failing": int((margin < 0).sum()),
        "where": cell["where"],
        "low": cell.value - reach,
        "high": cell.value + reach,
    }


def _half_widths(cells: pd.DataFrame, alpha: float) -> np.ndarray:
    """Of Student's two-sided intervals. The theory has none, and one realization an endless one."""
    if "realizations" not in cells:
        return np.zeros(len(cells))
    count = cells.realizations.to_numpy()
    widths = stdtrit(np.maximum(count - 1, 1), 1 - alpha / 2) * cells.uncertainty.to_numpy(float)
    if "draws" in cells:  # so few may all come out alike, and then show no spread
        widths = np.maximum(widths, 1 - alpha ** (1 / cells.draws.to_numpy(float)))
    return np.where(count > 1, widths, np.inf)
