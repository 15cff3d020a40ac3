"""The synapses, in the form that the kernel reads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.circuit import Network, Synapses
from synloss.network.weights import psp_peak_per_current

Floats = NDArray[np.float64]
# Unsigned indices spare Numba its test for negative ones.
Indices = NDArray[np.uint32]

STRIDE = 8  # the kernel takes so many synapses, or neurons, at a time


class Wiring(NamedTuple):
    amplitude: Floats  # by bundle: mV added to both terms of the potential
    # Bundles as in network.Synapses, padded. A target's place is twice its number.
    first: Indices
    places: NDArray[np.unsignedinteger]


def padded_size(size: int) -> int:
    """Whole strides. Beyond them lie STRIDE spare neurons, which never fire."""
    return size + -size % STRIDE


def wire(network: Network) -> Wiring:
    neuron = network.neuron
    current = network.weights.ravel() / psp_peak_per_current(neuron)  # pA
    amplitude = current / neuron.capacitance / (1 / neuron.tau_s - 1 / neuron.tau_m)
    return Wiring(amplitude, *_padded_bundles(network.synapses, network.size))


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
