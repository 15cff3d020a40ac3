"""Quantities that follow from the settings, shared by simulation and theory."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from synloss.settings import Settings
    from synloss.settings.schema import Neuron

# Target first: EI is the projection from inhibitory onto excitatory neurons.
PROJECTIONS = ("EE", "EI", "IE", "II")
SCENARIOS = ("none", "unlimited", "limited")
INTACT = "intact"  # stands for all scenarios at loss 0
MS_PER_S = 1000.0


def round_half_up(value: float) -> int:
    """The margin makes 25 × (1 − 0.9), which floats put just below 2.5, round like 2.5."""
    return math.floor(value + 0.5 + 1e-9)


def population_sizes(settings: Settings) -> dict[str, int]:
    size_exc = settings.network.size_exc
    return {"E": size_exc, "I": round_half_up(size_exc * settings.network.inh_ratio)}


def network_size(settings: Settings) -> int:
    return sum(population_sizes(settings).values())


def in_degree(settings: Settings, projection: str, loss: float = 0.0) -> int:
    """K: the inputs that each target neuron keeps in this projection."""
    intact = round_half_up(settings.network.density * population_sizes(settings)[projection[1]])
    if loss > 0 and projection in settings.lesion:
        return round_half_up(intact * (1 - loss))
    return intact


def synapse_count(settings: Settings) -> int:
    """Synapses of the intact network, those of the drive included."""
    sizes = population_sizes(settings)
    recurrent = sum(sizes[name[0]] * in_degree(settings, name) for name in PROJECTIONS)
    return recurrent + settings.drive.sources * settings.drive.targets


def relative_weight(settings: Settings, projection: str) -> float:
    """The projection's weight in units of J, before homeostasis."""
    return 1.0 if projection[1] == "E" else -settings.network.g


def projection_weight(settings: Settings, projection: str, weight: float, scale: float) -> float:
    """PSP peak in mV, after homeostasis."""
    factor = scale if scale != 1 and projection in settings.homeostasis.scales else 1.0
    return weight * factor * relative_weight(settings, projection)


def relative_contact_area(settings: Settings, loss: float, scale: float) -> float | None:
    """K_EE · J_EE over that of the intact network; None if that has no EE synapses."""
    intact = in_degree(settings, "EE")
    factor = projection_weight(settings, "EE", 1.0, scale)
    return factor * in_degree(settings, "EE", loss) / intact if intact else None


def psp_peak_per_current(neuron: Neuron) -> float:
    """Peak of the postsynaptic potential in mV, for a current that starts at 1 pA."""
    excess = neuron.tau_m / neuron.tau_s - 1
    # The peak comes at this many membrane time constants; 1 is the limit for equal ones.
    peak_time = math.log1p(excess) / excess if excess else 1.0
    return neuron.tau_s / neuron.capacitance * math.exp(-peak_time)
