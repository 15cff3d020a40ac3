"""A stimulus: further input spikes. Its sources join those of the drive, and have its delay."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from synloss.inputs.code.functions import name_of
from synloss.model.circuit import Circuit
from synloss.model.connections import Connections
from synloss.model.network import Floats, Network, Projection
from synloss.model.spikes import NS_PER_MS, Spikes
from synloss.model.streams import Purpose, Streams
from synloss.model.user_input import user_table
from synloss.settings import Settings
from synloss.settings.names import MS_PER_S


class Stimulus(NamedTuple):
    """Sources are numbered from 0, and each has one synapse or more."""

    spikes: Spikes  # at the times of sending
    sources: np.ndarray  # by synapse, as are the next two
    targets: np.ndarray
    weights: Floats  # mV


def pulses(settings: Settings, circuit: Circuit, duration: float) -> Stimulus | None:
    """Return one source that reaches all `stimulus.targets`, and fires after each period."""
    keys = settings.stimulus
    if not keys.frequency:
        return None
    periods = np.arange(1, duration * keys.frequency // MS_PER_S + 1)
    spikes = Spikes(periods * MS_PER_S / keys.frequency, np.zeros(len(periods), np.int32))
    targets = np.flatnonzero(circuit.mask(*keys.targets))
    return Stimulus(spikes, 0 * targets, targets, np.full(len(targets), float(keys.weight)))


def own_spikes(
    settings: Settings, circuit: Circuit, streams: Streams, duration: float
) -> Stimulus | None:
    """Return the stimulus of `stimulus.spikes`, without the spikes after the run's end."""
    if not (given := settings.stimulus.spikes):
        return None
    from synloss.inputs import stimuli  # late, as it imports pandas, which most jobs never need

    rng = streams.generator(Purpose.USER_STIMULUS)
    table = user_table("stimulus.spikes", settings, circuit, rng, stimuli)
    subject = f"stimulus.spikes ({name_of(given)})"
    whole = single_spikes(*stimuli.checked_columns(table, subject, circuit.size))
    return whole._replace(spikes=whole.spikes.until(duration))


def single_spikes(time: Floats, neuron: np.ndarray, weight: Floats) -> Stimulus:
    """Return the stimulus of input spikes that each have a time in ms, a target and a weight."""
    # Spikes with the same neuron and weight share a source.
    synapses, sources = np.unique(np.column_stack([neuron, weight]), axis=0, return_inverse=True)
    time = np.maximum(time, 1 / NS_PER_MS)  # NEST takes no spike at time 0
    spikes, (targets, weights) = Spikes.from_unordered(time, sources.ravel()), synapses.T
    return Stimulus(spikes, np.arange(len(synapses)), targets.astype(int), weights)


def with_stimulus(network: Network, stimulus: Stimulus) -> Network:
    """Return the network with the stimulus beside its drive."""
    drive, first = network.drive, network.drive.source_count
    # Weights are stated as multiples of the drive's, at which other neuron models convert them.
    old, unit = drive.projection.connections, float(drive.projection.strength) or 1.0
    weights = np.r_[np.broadcast_to(drive.projection.weights(), len(old)), stimulus.weights]
    ends = np.r_[old.sources, stimulus.sources + first], np.r_[old.targets, stimulus.targets]
    connections = Connections.of_pairs(*ends, network.size, drive.delay, factors=weights / unit)
    drive = replace(
        drive,
        source_count=first + int(stimulus.sources.max(initial=-1)) + 1,
        spikes=drive.spikes.merged(stimulus.spikes, first),
        projection=Projection(connections, unit),
    )
    return replace(network, drive=drive)
