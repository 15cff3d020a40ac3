"""The synapses, in the form that the kernel reads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.circuit import Network, Synapses
from synloss.network.weights import term_amplitude

Floats = NDArray[np.float64]
# Unsigned indices spare Numba its test for negative ones.
Indices = NDArray[np.uint32]

STRIDE = 8  # the kernel takes so many synapses, or neurons, at a time


class Wiring(NamedTuple):
    kinds: Indices  # of each sender
    amplitudes: Floats  # [kind, place]: mV added to each of the target's two terms
    shared: Floats  # by bundle: the amplitude of all its targets; NaN if they differ
    reset: Floats  # mV, by neuron
    # Bundles as in network.Synapses, padded. A target's place is twice its number.
    first: Indices
    places: NDArray[np.unsignedinteger]


def padded_size(size: int) -> int:
    """Whole strides. Beyond them lie STRIDE spare neurons, which never fire."""
    return size + -size % STRIDE


def gains(network: Network) -> Floats:
    """A neuron's potentials are scaled by its gain, so that all have the same threshold."""
    return network.neuron.threshold / network.thresholds


def wire(network: Network) -> Wiring:
    gain, size = gains(network), network.size
    own = term_amplitude(network.neuron, network.weights) * gain
    amplitudes = np.zeros((len(own), 2 * (padded_size(size) + STRIDE)))
    amplitudes[:, 0 : 2 * size : 2] = amplitudes[:, 1 : 2 * size : 2] = own
    shared = np.zeros((len(own), 2))
    for column, part in enumerate(np.split(own, [network.size_exc], axis=1)):
        if part.size:
            shared[:, column] = np.where(np.ptp(part, axis=1) == 0, part[:, 0], np.nan)
    return Wiring(
        network.kinds,
        amplitudes,
        shared[network.kinds].ravel(),
        network.neuron.reset * gain,
        *_padded_bundles(network.synapses, size),
    )


@lru_cache(maxsize=2)  # a batch of weights shares its synapses; a calibration has two sets
def _padded_bundles(synapses: Synapses, size: int) -> tuple[Indices, np.ndarray]:
    """Each bundle is filled up to a multiple of STRIDE with synapses onto the spare neurons."""
    lengths = np.diff(synapses.first).astype(np.int64)
    filling = -lengths % STRIDE
    spare = padded_size(size) + np.arange(filling.sum()) % STRIDE
    targets = np.insert(synapses.targets, np.repeat(np.cumsum(lengths), filling), spare)
    # Short indices keep the synapses of a small network within the processor's cache.
    kind = np.uint16 if padded_size(size) + STRIDE <= 2**15 else np.uint32
    return np.append(0, np.cumsum(lengths + filling)).astype(np.uint32), (2 * targets).astype(kind)
