"""A stand-in for the local field potential (LFP).

It is the proxy of Mazzoni et al. (2015, PLoS Comput Biol 11: e1004584), made of the synaptic
currents into all E neurons:

    LFP(t) = |excitatory current|(t − 6 ms) + 1.65·|inhibitory current|(t)

In neurons with exponential currents, these are linear filters of the spikes, so they follow from a
stored run. A background whose spikes are not known enters by its mean.
"""

import math

import numpy as np

from synloss.circuit.circuit import NeuronModel, Pathway
from synloss.compiling.jit import compiled
from synloss.engines.fast.stepping.layout import steps_up
from synloss.engines.fast.stepping.neurons import is_stepped, peak_of
from synloss.engines.nest.limits import draws_background
from synloss.measures.spectra import STEP
from synloss.network.background import Arrivals
from synloss.network.drawing import whole_steps
from synloss.network.network import Floats, Network, Projection
from synloss.network.spikes import SpikeArrays, Spikes
from synloss.network.weights import psp_peak_per_current, reference_peaks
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


def needs_nest(neuron: NeuronModel) -> bool:
    """Return whether only NEST can tell which current a weight stands for in this neuron."""
    return not (neuron.nominal.is_papers or is_stepped(neuron))


def lfp(network: Network, spikes: Spikes) -> Floats:
    """Return the LFP in pA at the times 0, STEP, 2·STEP and so on, up to the end of the run."""
    excitatory, inhibitory = currents(network, spikes)
    lagging = np.append(np.zeros(round(_EXCITATORY_LAG / STEP)), excitatory)[: len(excitatory)]
    return np.abs(lagging) + _INHIBITORY_GAIN * np.abs(inhibitory)


def currents(network: Network, spikes: Spikes) -> tuple[Floats, Floats]:
    """Return the summed excitatory and inhibitory current into the E neurons in pA, by sample."""
    each = (_currents_into(network, name, spikes) for name in network.circuit.group("E"))
    excitatory, inhibitory = np.sum(list(each), axis=0)
    return excitatory, inhibitory


def _currents_into(network: Network, name: str, spikes: Spikes) -> Floats:
    """Return the two currents of one population, by [excitatory or inhibitory, sample]."""
    population, step, drive = network.populations[name], network.resolution, network.drive
    neuron, both = population.neuron, np.zeros((2, int(network.duration / STEP + 1e-9) + 1))
    given = dict(neuron.parameters)
    taus = (
        given.get("tau_syn_ex", neuron.tau_s),
        given.get("tau_syn_in", neuron.tau_inh or neuron.tau_s),
    )
    *by_source, exciting, inhibiting, noise = (
        _peak_per_current(neuron.nominal, peak, step) for peak in reference_peaks(network, name)
    )

    def add(projection: Projection, sent: Spikes, per_current: tuple[float, float]) -> None:
        if not has_precise_times(neuron.model):
            sent = Spikes(steps_up(sent.time, step).astype(float) * step, sent.neuron)
        for side, weights in enumerate(
            _by_sender_and_delay(network, projection, population.members)
        ):
            if weights.any():
                _add_inputs(
                    sent.arrays(), weights / per_current[side], step, float(taus[side]), both[side]
                )

    for source, unit in zip(network.populations, by_source, strict=True):
        if projection := network.projections.get(Pathway(source, name)):
            own = network.circuit.mask(source)[spikes.neuron]
            # Half a step earlier, a time on the grid is safe from being rounded up any further.
            is_on_grid = not has_precise_times(network.populations[source].neuron.model)
            early = step / 2 * (is_on_grid and not has_precise_times(neuron.model))
            add(projection, Spikes(spikes.time[own] - early, spikes.neuron[own]), (unit, unit))
    add(drive.projection, drive.spikes, (exciting, inhibiting))
    amplitudes = population.background_weight / noise * (network.alive & network.circuit.mask(name))
    is_known = network.background and not draws_background(network)
    if network.background and is_known:
        arrivals = Arrivals(network.background)
        for end in np.arange(0, network.duration, _STRETCH) + _STRETCH:
            _add_inputs(
                arrivals.until(end).arrays(), amplitudes[:, None], step, float(taus[0]), both[0]
            )
    for jumps, tau in zip(both, taus, strict=True):
        _accumulate(jumps, math.exp(-STEP / tau))
    if network.background and not is_known:
        since = np.maximum(np.arange(both.shape[1]) * STEP - network.background.start, 0)
        # On the grid, a sample comes just after its step's inputs, before they have decayed.
        lasting = (
            taus[0] if has_precise_times(neuron.model) else -step / math.expm1(-step / taus[0])
        )
        mean = amplitudes.sum() * population.background_rate / MS_PER_S * lasting
        both[0] -= mean * np.expm1(-since / taus[0])
    return both


def _peak_per_current(neuron: NeuronModel, peak: float, step: float) -> float:
    """Return the mV for each pA by which the engines convert weights near this peak."""
    if neuron.is_papers:
        return psp_peak_per_current(neuron)
    if not needs_nest(neuron):
        return peak_of(neuron, bool(peak < 0), step)
    from synloss.engines.nest.neurons import peak_per_weight

    return peak_per_weight(neuron, peak, step)


def _by_sender_and_delay(network: Network, projection: Projection, targets: slice) -> Floats:
    """Return the summed weights onto these targets, by [positive or negative, sender, steps]."""
    wired = projection.connections
    onto = wired.targets
    weights = projection.weights() * ((onto >= targets.start) & (onto < targets.stop))
    steps = whole_steps(projection.delays(), network.resolution).astype(int)
    shape = 2, int(wired.sources.max(initial=0)) + 1, int(np.max(steps, initial=0)) + 1
    cells = ((weights < 0) * shape[1] + wired.sources) * shape[2] + steps
    return np.bincount(cells, weights, math.prod(shape)).reshape(shape).astype(float)


@compiled
def _add_inputs(
    spikes: SpikeArrays, weights: Floats, step: float, tau: float, jumps: Floats
) -> None:
    """Add to `jumps` what is left of each spike's weights at the first sample after they arrive.

    The weights are by [sender, delay in steps of `step` ms]. Later senders have none.
    """
    for spike in range(len(spikes.time)):
        sender = spikes.neuron[spike]
        for delay in range(weights.shape[1] if sender < len(weights) else 0):
            if weights[sender, delay]:
                arrival = spikes.time[spike] + delay * step
                sample = math.ceil(arrival / STEP - 1e-9)
                if sample < len(jumps):
                    jumps[sample] += weights[sender, delay] * math.exp(
                        (arrival - sample * STEP) / tau
                    )


@compiled
def _accumulate(jumps: Floats, decay: float) -> None:
    """Turn the jumps into the current, which decays by this factor from sample to sample."""
    for sample in range(1, len(jumps)):
        jumps[sample] += decay * jumps[sample - 1]
