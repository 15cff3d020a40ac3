"""The synapses, in the form that the kernel reads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.engines.fast.neuron_order import MOST_SOURCES, STRIDE, Indices, order_neurons
from synloss.network.circuit import Network, Synapses
from synloss.network.weights import term_amplitude

Floats = NDArray[np.float64]


class Wiring(NamedTuple):
    kinds: Indices  # of each sender
    amplitudes: Floats  # [kind, place]: mV added to each of the target's terms, unless all share
    shared: Floats  # [kind, population]: the amplitude of all those targets; NaN if they differ
    reset: Floats  # mV, by slot
    drive_amplitude: float  # of all the drive's synapses; NaN if the drive cannot be deferred
    neuron_in_slot: Indices  # as in NeuronOrder
    source_mask: Indices
    # Bundles as in network.Synapses, padded. A target's place is twice its slot.
    first: Indices
    places: NDArray[np.unsignedinteger]


def gains(network: Network) -> Floats:
    """A neuron's potentials are scaled by its gain, so that all have the same threshold."""
    return network.neuron.threshold / network.thresholds


def wire(network: Network) -> Wiring:
    gain, size = gains(network), network.size
    _, neuron_in_slot, source_mask = order_neurons(network.synapses, size)
    own = term_amplitude(network.neuron, network.weights) * gain
    borders = [0, min(network.size_exc, size - 1)]  # without I neurons, any value will do for them
    least, most = (extreme.reduceat(own, borders, axis=1) for extreme in (np.minimum, np.maximum))
    shared, amplitudes = np.where(least == most, least, np.nan), np.empty((len(own), 0))
    if (least != most).any():
        amplitudes = np.pad(own[:, neuron_in_slot], ((0, 0), (0, STRIDE))).repeat(2, axis=1)
    driving = shared[network.kinds[size:]]
    deferrable = 0 < network.source_count <= MOST_SOURCES and 0 <= driving.min() == driving.max()
    return Wiring(
        network.kinds,
        amplitudes,
        shared,
        network.neuron.reset * gain[neuron_in_slot],
        float(driving[0, 0]) if deferrable else np.nan,
        neuron_in_slot,
        source_mask,
        *_padded_bundles(network.synapses, size),
    )


@lru_cache(maxsize=2)  # as for `order_neurons`
def _padded_bundles(synapses: Synapses, size: int) -> tuple[Indices, np.ndarray]:
    """Each bundle is filled up to a multiple of STRIDE with synapses onto a spare row of slots."""
    slot_of_neuron, neuron_in_slot, _ = order_neurons(synapses, size)
    lengths = np.diff(synapses.first).astype(np.int64)
    filling = -lengths % STRIDE
    spare = len(neuron_in_slot) + np.arange(filling.sum()) % STRIDE
    targets = np.insert(
        slot_of_neuron[synapses.targets], np.repeat(np.cumsum(lengths), filling), spare
    )
    # Short indices keep the synapses of a small network within the processor's cache.
    kind = np.uint16 if len(neuron_in_slot) + STRIDE <= 2**15 else np.uint32
    return np.append(0, np.cumsum(lengths + filling)).astype(np.uint32), (2 * targets).astype(kind)
