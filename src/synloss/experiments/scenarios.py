"""The factor that each scenario puts on a damaged network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from synloss.network.compensation import Scale

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

CALIBRATED = ("unlimited", "limited")


def applied_scale(
    settings: Settings, scenario: str, weight: float, trials: Iterable[Mapping[str, Any]]
) -> tuple[Scale, str]:
    """And how it came about. `trials` are the rows of a calibration, or of an adaptation."""
    if scenario not in CALIBRATED:
        return 1.0, "not calibrated" if scenario == "none" else scenario
    (chosen,) = (row for row in trials if row["chosen"] and row["weight"] == weight)
    if "factors" in chosen:  # each was capped while it adapted
        return np.array(chosen["factors"]), chosen["ending"]
    scale = chosen["scale"]
    if scenario == "limited":
        limit = settings.homeostasis.limit
        if not 1 / limit <= scale <= limit:
            return min(max(scale, 1 / limit), limit), "capped"
    return scale, chosen["ending"]
