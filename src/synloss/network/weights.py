"""The strengths of synapses, shared by simulation and theory."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from synloss.network.compensation import Scale, factor_on

if TYPE_CHECKING:
    from synloss.settings.schema import Neuron, Settings


def relative_weight(settings: Settings, projection: str) -> float:
    """The projection's weight in units of J, before homeostasis."""
    return 1.0 if projection[1] == "E" else -settings.network.g


def projection_weight(settings: Settings, projection: str, weight: float, scale: Scale) -> Any:
    """PSP peak in mV, after homeostasis."""
    return weight * factor_on(settings, projection, scale) * relative_weight(settings, projection)


def psp_peak_per_current(neuron: Neuron) -> float:
    """Peak of the postsynaptic potential in mV, for a current that starts at 1 pA."""
    excess = neuron.tau_m / neuron.tau_s - 1
    # The peak comes at this many membrane time constants; 1 is the limit for equal ones.
    peak_time = math.log1p(excess) / excess if excess else 1.0
    return neuron.tau_s / neuron.capacitance * math.exp(-peak_time)


def term_amplitude(neuron: Neuron, weight: Any) -> Any:
    """The A of a PSP A·(exp(−t/τ_m) − exp(−t/τ_s)) that peaks at `weight`; both in mV."""
    current = weight / psp_peak_per_current(neuron)  # pA
    return current / neuron.capacitance / (1 / neuron.tau_s - 1 / neuron.tau_m)
