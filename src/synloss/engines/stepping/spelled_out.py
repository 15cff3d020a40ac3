"""A network as the stepping method has it, so that NEST can be given the very same input."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from synloss.engines.stepping.background import counts_of
from synloss.engines.stepping.layout import noise_weights
from synloss.engines.stepping.neurons import lags
from synloss.engines.stepping.synapses import weights_of
from synloss.model.connections import Connections
from synloss.model.network import Input, Network, Projection
from synloss.model.spikes import Spikes


def spelled_out(network: Network, neurons: NDArray[np.intp]) -> Network:
    """Return the network with only the inputs of `neurons`, at the method's own weights.

    The background of each becomes one more source of the drive.
    """

    def onto_them(projection: Projection) -> Projection:
        wired = projection.connections
        kept = wired.taken(chosen[wired.targets], wired.degrees * chosen)
        weights = weights_of(network, replace(projection, connections=kept))
        weighted = Connections(kept.sources, kept.degrees, kept.delay, kept.steps, weights)
        return Projection(weighted, 1.0)

    chosen = np.isin(np.arange(network.size), neurons)
    drive = replace(network.drive, projection=onto_them(network.drive.projection))
    # NEST would round thresholds as it counts them from its own rest, −70 mV.
    populations = {
        name: population._replace(neuron=replace(population.neuron, parameters=(("E_L", 0.0),)))
        for name, population in network.populations.items()
    }
    return replace(
        network,
        circuit=replace(network.circuit, populations=populations),
        projections={ends: onto_them(part) for ends, part in network.projections.items()},
        drive=_with_background(drive, network, neurons) if network.background else drive,
        background=None,
        in_nest_units=True,
    )


def _with_background(drive: Input, network: Network, neurons: NDArray[np.intp]) -> Input:
    step, old = network.resolution, drive.projection.connections
    counts = counts_of(network, neurons, math.ceil(network.duration / step))
    trains, acting = (index.repeat(counts[counts > 0]) for index in np.nonzero(counts))
    # Each takes one step. It is sent in the middle of the one before, safe from rounding.
    sent = (acting - lags(network.circuit)[neurons][trains] - 1.5) * step
    spikes = drive.spikes.merged(Spikes(sent, trains.astype(np.int32)), drive.source_count)
    sources = np.append(old.sources, drive.source_count + np.arange(len(neurons)))
    steps = np.repeat([round(drive.delay / step), 1], [len(old), len(neurons)])
    weights = np.append(old.factors, noise_weights(network)[neurons])
    targets = np.append(old.targets, neurons)
    connections = Connections.of_pairs(sources, targets, network.size, step, steps, weights)
    return Input(drive.source_count + len(neurons), spikes, Projection(connections, 1.0))
