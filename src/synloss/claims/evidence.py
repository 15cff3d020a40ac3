"""What a claim is, and how a verdict follows from a measurement."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

if TYPE_CHECKING:
    from synloss.settings.schema import Settings


@dataclass(frozen=True)
class Evidence:
    settings: Settings
    runs: pd.DataFrame
    theory: pd.DataFrame
    theory_unspecific: pd.DataFrame
    exponential_fit: pd.DataFrame


class Measurement(NamedTuple):
    value: float
    uncertainty: float  # standard error over realizations; NaN for theory or a single one
    where: str


class Bound(NamedTuple):
    """The values for which a claim holds."""

    low: float = -math.inf
    high: float = math.inf

    def margin(self, value: Any) -> Any:
        """How far inside; negative outside."""
        if math.isinf(self.low) or math.isinf(self.high):
            return self.high - value if math.isinf(self.low) else value - self.low
        return (self.high - self.low) / 2 - abs(value - (self.high + self.low) / 2)

    def __str__(self) -> str:
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {self.high:g}" if math.isinf(self.low) else f"at least {self.low:g}"
        return f"between {self.low:g} and {self.high:g}"


def around(centre: float, distance: float) -> Bound:
    return Bound(centre - distance, centre + distance)


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    quantity: str
    bound: Bound
    # One row a cell of the grid, with the fields of Measurement. The worst cell decides.
    measure: Callable[[Evidence], pd.DataFrame]
    lesion: tuple[str, ...] | None = ("EE",)  # that it is about; None if it needs none
    needs_scaling: bool = True

    def check(self, evidence: Evidence) -> dict[str, Any]:
        row = {
            "name": self.name,
            "claim": self.statement,
            "criterion": f"{self.quantity}: {self.bound}",
            "measured": None,
            "uncertainty": None,
            "verdict": "not tested",
            "marginal": False,
            "cells": 0,
            "cells_failing": 0,
        }
        if not self._applies(evidence.settings):
            return row | {"where": f"needs {'+'.join(self.lesion or ())} as lesion and scaling"}
        cells = self.measure(evidence).dropna(subset="value")
        if cells.empty:
            return row | {"where": "no point of the grid decides it"}
        margins = self.bound.margin(cells.value)
        worst = Measurement(**cells.iloc[margins.argmin()])
        return row | {
            "measured": worst.value,
            "uncertainty": worst.uncertainty,
            "verdict": "holds" if margins.min() >= 0 else "fails",
            "marginal": bool(abs(margins.min()) < 2 * worst.uncertainty),
            "cells": len(cells),
            "cells_failing": int((margins < 0).sum()),
            "where": worst.where,
        }

    def _applies(self, settings: Settings) -> bool:
        if self.lesion is None:
            return True
        scaled = tuple(settings.homeostasis.scales) == self.lesion or not self.needs_scaling
        return tuple(settings.lesion) == self.lesion and scaled
