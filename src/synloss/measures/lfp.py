"""A stand-in for the local field potential (LFP), from the synaptic currents into a population.

It is the proxy of Mazzoni et al. (2015, PLoS Comput Biol 11: e1004584), made of the synaptic
currents into all E neurons:

    LFP(t) = |excitatory current|(t − 6 ms) + 1.65·|inhibitory current|(t)

In neurons with exponential currents, these are linear filters of the spikes, so they follow from a
stored run. A background whose spikes are not known enters by its mean.
"""

import math

import numpy as np

from synloss.engines.background import Arrivals
from synloss.engines.compiling.jit import compiled
from synloss.engines.units import peak_per_current
from synloss.measures.spectra import STEP
from synloss.model.circuit import NeuronModel, Pathway
from synloss.model.connections import Connections
from synloss.model.needs import has_known_background
from synloss.model.network import Floats, Network
from synloss.model.spikes import SpikeArrays, Spikes
from synloss.model.steps import steps_up
from synloss.model.weights import reference_peaks
from synloss.settings.names import MS_PER_S
from synloss.settings.neuron_models import has_exponential_currents, has_precise_times

_EXCITATORY_LAG, _INHIBITORY_GAIN = 6.0, 1.65
_STRETCH = 50.0  # ms of the background that are held in memory at a time


def why_not(network: Network) -> str:
    """Return why a network's currents do not follow from its stored spikes, or ""."""
    for neuron in network.circuit.neurons("E"):
        if not has_exponential_currents(neuron.model):
            return f"it needs exponential currents, which {neuron.model} lacks"
    return ""


def lfp(network: Network, spikes: Spikes) -> Floats:
    """Return the LFP in pA at the times 0, STEP, 2·STEP and so on, up to the end of the run."""
    excitatory, inhibitory = currents(network, spikes)
    lagging = np.append(np.zeros(round(_EXCITATORY_LAG / STEP)), excitatory)[: len(excitatory)]
    return np.abs(lagging) + _INHIBITORY_GAIN * np.abs(inhibitory)


def currents(network: Network, spikes: Spikes) -> tuple[Floats, Floats]:
    """Return the summed excitatory and inhibitory current into the E neurons in pA, by sample."""
    each = (currents_into(network, name, spikes) for name in network.circuit.group("E"))
    excitatory, inhibitory = np.sum(list(each), axis=0)
    return excitatory, inhibitory


def currents_into(network: Network, name: str, spikes: Spikes) -> Floats:
    """Return a population's summed currents in pA, by [excitatory or inhibitory, sample]."""
    population, step = network.populations[name], network.resolution
    neuron, given = population.neuron, dict(population.neuron.parameters)
    tau_exc = float(given.get("tau_syn_ex", neuron.tau_s))
    tau_inh = float(given.get("tau_syn_in", neuron.tau_inh or neuron.tau_s))
    peaks = reference_peaks(network, name)
    *by_source, exciting, inhibiting, noise = (
        peak_per_current(neuron.nominal, p, step) for p in peaks
    )
    # Each projection, with the mV for each pA of its positive and of its negative weights.
    inputs = [(network.drive.projection, network.drive.spikes, (exciting, inhibiting))]
    for source, unit in zip(network.populations, by_source, strict=True):
        if projection := network.projections.get(Pathway(source, name)):
            inputs.append((projection, _sent_by(network, source, spikes, neuron), (unit, unit)))
    is_own = network.circuit.mask(name)
    both = np.zeros((2, int(network.duration / STEP + 1e-9) + 1))
    for projection, sent, units in inputs:
        if not has_precise_times(neuron.model):
            sent = Spikes(steps_up(sent.time, step).astype(float) * step, sent.neuron)
        wired = projection.connections
        weights = projection.weights() * is_own[wired.targets]
        for sign, unit, tau, jumps in zip((1, -1), units, (tau_exc, tau_inh), both, strict=True):
            if (own := np.maximum(sign * weights, 0)).any():
                arriving, by_sender = _by_sender_and_delay(wired, sign * own / unit, sent)
                _add_inputs(arriving.arrays(), by_sender, step, tau, jumps)
    _accumulate(both[0], math.exp(-STEP / tau_exc))
    _accumulate(both[1], math.exp(-STEP / tau_inh))
    both[0] += _background(network, name, tau_exc, both.shape[1]) / noise
    return both


def _sent_by(network: Network, source: str, spikes: Spikes, target: NeuronModel) -> Spikes:
    """Return a population's spikes. If both models have a grid, they come half a step early.

    The target rounds them up, and a time that is on the grid already must not move by that.
    """
    members = network.populations[source].members
    own = np.flatnonzero((spikes.neuron >= members.start) & (spikes.neuron < members.stop))
    models = network.populations[source].neuron.model, target.model
    early = 0 if any(map(has_precise_times, models)) else network.resolution / 2
    return Spikes(spikes.time[own] - early, spikes.neuron[own])


def _background(network: Network, name: str, tau: float, samples: int) -> Floats:
    """Return the background's current into a population, in units of a current of 1 mV PSP."""
    population, step, current = network.populations[name], network.resolution, np.zeros(samples)
    weights = population.background_weight * (network.alive & network.circuit.mask(name))
    if not network.background:
        return current
    if not has_known_background(network):
        since = np.maximum(np.arange(samples) * STEP - network.background.start, 0)
        # On the grid, a sample comes just after its step's inputs, before they have decayed.
        is_precise = has_precise_times(population.neuron.model)
        lasting = tau if is_precise else -step / math.expm1(-step / tau)
        mean = weights.sum() * population.background_rate / MS_PER_S * lasting
        return -mean * np.expm1(-since / tau)
    arrivals, by_target = Arrivals(network.background), weights[:, None].astype(float)
    for end in np.arange(0, network.duration, _STRETCH) + _STRETCH:
        _add_inputs(arrivals.until(end).arrays(), by_target, step, tau, current)
    _accumulate(current, math.exp(-STEP / tau))
    return current


def _by_sender_and_delay(
    wired: Connections, weights: Floats, sent: Spikes
) -> tuple[Spikes, Floats]:
    """Return the spikes after the shortest delay, and the summed weights by [sender, steps more].

    In both, senders count from the first that has a synapse.
    """
    first, steps = wired.sources.min(), wired.steps
    shape = wired.sources.max() - first + 1, int(np.ptp(steps)) + 1
    cells = (wired.sources - first) * np.int64(shape[1]) + (steps - np.min(steps))
    arriving = Spikes(sent.time + round(wired.delay * int(np.min(steps)), 9), sent.neuron - first)
    return arriving, np.bincount(cells, weights, math.prod(shape)).reshape(shape)


@compiled
def _add_inputs(
    spikes: SpikeArrays, weights: Floats, step: float, tau: float, jumps: Floats
) -> None:
    """Add to `jumps` what is left of each spike's weights at the first sample after they arrive.

    The weights are by [sender, further delay in steps of `step` ms]. Other senders have none.
    """
    for spike in range(len(spikes.time)):
        sender = spikes.neuron[spike]
        for delay in range(weights.shape[1] if 0 <= sender < len(weights) else 0):
            if weights[sender, delay]:
                arrival = spikes.time[spike] + delay * step
                sample = math.ceil(arrival / STEP - 1e-9)
                if sample < len(jumps):
                    left = math.exp((arrival - sample * STEP) / tau)
                    jumps[sample] += weights[sender, delay] * left


@compiled
def _accumulate(jumps: Floats, decay: float) -> None:
    """Turn the jumps into the current, which decays by this factor from sample to sample."""
    for sample in range(1, len(jumps)):
        jumps[sample] += decay * jumps[sample - 1]
