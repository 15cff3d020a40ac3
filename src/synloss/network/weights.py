"""From weights, which are peaks of postsynaptic potentials (PSPs), to currents and amplitudes."""

import math
from typing import Any

import numpy as np

from synloss.network.network import Network, NeuronModel
from synloss.settings.model_sections import Neuron
from synloss.settings.neuron_models import MODELS
from synloss.settings.schema import Settings


def relative_weight(settings: Settings, projection: str) -> float:
    """Return a projection's weight in units of J: 1 from E neurons, and −g from I neurons."""
    return 1.0 if projection[1] == "E" else -settings.network.g


def psp_peak_per_current(neuron: Neuron | NeuronModel) -> float:
    """Return the peak in mV of the PSP that a synaptic current of initially 1 pA causes."""
    excess = neuron.tau_m / neuron.tau_s - 1
    # The peak comes at this many membrane time constants; 1 is the limit for equal ones.
    peak_time = math.log1p(excess) / excess if excess else 1.0
    return neuron.tau_s / neuron.capacitance * math.exp(-peak_time)


def reference_peaks(network: Network, neuron: NeuronModel) -> list[float]:
    """Return the PSP peaks in mV of an ordinary E, I, drive and background synapse.

    At these, weights are converted for neurons that respond nonlinearly. An inhibitory PSP cannot
    pass its reversal potential. So with conductances, inhibition is converted as excitation is,
    and g is the ratio of the conductances.
    """
    inhibitory = network.projections.get("EI")
    relative = inhibitory.relative if inhibitory and not MODELS[neuron.model].conductances else 1
    background = network.background.weight if network.background else 0.0
    driving = float(np.max(network.drive.projection.strength))
    return [network.weight, network.weight * relative, driving, background]


def term_amplitude(neuron: NeuronModel, weight: Any) -> Any:
    """Return the A of the PSP A·(exp(−t/τ_m) − exp(−t/τ_s)) that peaks at `weight`; in mV."""
    current = weight / psp_peak_per_current(neuron)  # pA
    return current / neuron.capacitance / (1 / neuron.tau_s - 1 / neuron.tau_m)
