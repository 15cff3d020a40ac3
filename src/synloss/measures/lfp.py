"""A stand-in for the local field potential (LFP).

It is the proxy of Mazzoni et al. (2015, PLoS Comput Biol 11: e1004584), made of the synaptic
currents into all E neurons:

    LFP(t) = |excitatory current|(t − 6 ms) + 1.65·|inhibitory current|(t)

These currents are linear filters of the spikes, so they follow from a stored run.
"""

import math

import numpy as np

from synloss.compiling.jit import compiled
from synloss.engines.nest.limits import draws_background
from synloss.measures.spectra import STEP
from synloss.network import needs
from synloss.network.background import Arrivals
from synloss.network.network import Floats, Network, Projection
from synloss.network.spikes import SpikeArrays, Spikes
from synloss.network.weights import psp_peak_per_current

_EXCITATORY_LAG, _INHIBITORY_GAIN = 6.0, 1.65
_STRETCH = 50.0  # ms of the background that are held in memory at a time


def why_not(network: Network) -> str:
    """Return why a network's currents do not follow from its stored spikes, or ""."""
    if needs.papers_neuron(network) or len(network.circuit.neurons("E")) > 1:
        return "it needs the paper's neuron"
    if network.background and draws_background(network):
        return "NEST draws this network's background, which is not stored"
    return ""


def lfp(network: Network, spikes: Spikes) -> Floats:
    """Return the LFP in pA at the times 0, STEP, 2·STEP and so on, up to the end of the run."""
    excitatory, inhibitory = currents(network, spikes)
    lagging = np.append(np.zeros(round(_EXCITATORY_LAG / STEP)), excitatory)[: len(excitatory)]
    return np.abs(lagging) + _INHIBITORY_GAIN * np.abs(inhibitory)


def currents(network: Network, spikes: Spikes) -> tuple[Floats, Floats]:
    """Return the summed excitatory and inhibitory current into the E neurons in pA, by sample."""
    neuron, drive = network.neuron, network.drive
    excitatory, inhibitory = both = np.zeros((2, int(network.duration / STEP + 1e-9) + 1))
    for name, jumps in (("EE", excitatory), ("EI", inhibitory)):
        for pathway in network.circuit.pathways(name):
            _add_projection(network, network.projections[pathway], spikes, jumps)
    _add_projection(network, drive.projection, drive.spikes, excitatory)
    if network.background:
        arrivals = Arrivals(network.background)
        weights = network.circuit.background_weights() * (
            np.arange(network.size) < network.size_exc
        )
        for end in np.arange(0, network.duration, _STRETCH) + _STRETCH:
            _add_inputs(arrivals.until(end).arrays(), weights, 0.0, float(neuron.tau_s), excitatory)
    for jumps in both:
        _accumulate(jumps, math.exp(-STEP / neuron.tau_s))
    return excitatory / psp_peak_per_current(neuron), inhibitory / psp_peak_per_current(neuron)


def _add_projection(
    network: Network, projection: Projection, spikes: Spikes, jumps: Floats
) -> None:
    """Add the inputs through a projection's synapses onto E neurons, one delay at a time."""
    sources, targets = projection.connections.sources, projection.connections.targets
    weights = projection.weights() * (targets < network.size_exc)
    senders = max(network.size, network.drive.source_count)
    tau, delays = float(network.neuron.tau_s), projection.delays()
    for delay in np.unique(delays):
        summed = np.bincount(sources, weights * (delays == delay), senders)
        _add_inputs(spikes.arrays(), summed.astype(float), float(delay), tau, jumps)


@compiled
def _add_inputs(
    spikes: SpikeArrays, weights: Floats, delay: float, tau: float, jumps: Floats
) -> None:
    """Add to `jumps` what is left of each spike's weight at the first sample after its arrival."""
    for spike in range(len(spikes.time)):
        arrival = spikes.time[spike] + delay
        sample = math.ceil(arrival / STEP)
        if sample < len(jumps):
            left = math.exp((arrival - sample * STEP) / tau)
            jumps[sample] += weights[spikes.neuron[spike]] * left


@compiled
def _accumulate(jumps: Floats, decay: float) -> None:
    """Turn the jumps into the current, which decays by this factor from sample to sample."""
    for sample in range(1, len(jumps)):
        jumps[sample] += decay * jumps[sample - 1]
