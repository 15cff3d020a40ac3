"""What the homeostatic factor acts on: the weights of some projections, or the E threshold."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

Scale: TypeAlias = float | NDArray[np.float64]  # for all, or by E neuron
THRESHOLD = "threshold"
# How a larger factor on each moves the rate.
EFFECT = {"EE": +1, "EI": -1, "IE": -1, "II": +1, THRESHOLD: +1}
_MOST_OF_THE_WAY = 0.95  # from the threshold down to a reset above rest


def handles(settings: Settings) -> tuple[str, ...]:
    homeostasis = settings.homeostasis
    return (THRESHOLD,) if homeostasis.mechanism == THRESHOLD else tuple(homeostasis.scales)


def factor_on(settings: Settings, handle: str, scale: Scale) -> Any:
    """A run without homeostasis has the factor 1, and may not read its settings."""
    return scale if np.count_nonzero(scale != 1) and handle in handles(settings) else 1.0


def factor_range(settings: Settings) -> tuple[float, float]:
    """A threshold must stay finite, and above the reset."""
    most, neuron = settings.homeostasis.max_scale, settings.neuron
    if THRESHOLD not in handles(settings):
        return 0.0, most
    lowest_threshold = neuron.threshold - _MOST_OF_THE_WAY * (neuron.threshold - neuron.reset)
    return 1 / most, min(most, neuron.threshold / lowest_threshold) if neuron.reset > 0 else most


def as_notes(scale: Scale, alive: NDArray[np.bool_]) -> dict[str, Any]:
    """For a file: `scale` is the median over the living E neurons."""
    if isinstance(scale, np.ndarray):
        return {"scale": float(np.median(scale[alive[: len(scale)]])), "factors": scale.tolist()}
    return {"scale": scale}


def from_notes(notes: Mapping[str, Any]) -> Scale:
    return np.array(notes["factors"]) if "factors" in notes else notes["scale"]
