"""The synapses, in the three forms that the kernel reads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.model import psp_peak_per_current
from synloss.network import Network, Synapses

Floats = NDArray[np.float64]
# Unsigned indices spare Numba its test for negative ones.
Indices = NDArray[np.uint32]
Bits = NDArray[np.int64]  # sets of neurons: bit k of word w stands for neuron 64·w + k


_MOST_WORDS_PER_SYNAPSE = 0.4  # in a sparser network, sets would save no time
STRIDE = 8  # the kernel takes so many synapses at a time


class Wiring(NamedTuple):
    size_exc: int
    amplitude: Floats  # by bundle: mV added to both terms of the potential
    # Bundles as in network.Synapses, padded. A target's place is twice its number.
    first: Indices
    places: NDArray[np.unsignedinteger]
    # The same targets as sets. Only words that are not empty are kept, so that the size follows
    # the number of synapses. Sender s has those from first_word[s] up to first_word[s + 1].
    # A sparse network has none of the three.
    first_word: Indices
    word_index: Indices
    word_bits: Bits
    # Neurons of one population with the same sources get the same drive, and form a class.
    # Bundle b of the drive reaches the classes from first_class[b] up to first_class[b + 1].
    class_place: Indices  # by neuron: twice the number of its class
    first_class: Indices
    class_places: Indices


def padded_size(size: int) -> int:
    """Whole words. Beyond them lie STRIDE spare pairs of terms, which nothing reads."""
    return size + -size % 64


def wire(network: Network) -> Wiring:
    neuron = network.neuron
    current = network.weights.ravel() / psp_peak_per_current(neuron)  # pA
    amplitude = current / neuron.capacitance / (1 / neuron.tau_s - 1 / neuron.tau_m)
    return Wiring(network.size_exc, amplitude, *_structure(network.synapses, network.size))


@lru_cache(maxsize=2)  # a batch of weights shares its synapses; a calibration has two sets
def _structure(synapses: Synapses, size: int) -> tuple[np.ndarray, ...]:
    return (
        *_padded_bundles(synapses, size),
        *_target_sets(synapses),
        *_drive_classes(synapses, size),
    )


def _padded_bundles(synapses: Synapses, size: int) -> tuple[Indices, np.ndarray]:
    """Each bundle is filled up to a multiple of STRIDE with synapses onto the spare terms."""
    lengths = np.diff(synapses.first).astype(np.int64)
    filling = -lengths % STRIDE
    spare = padded_size(size) + np.arange(filling.sum()) % STRIDE
    targets = np.insert(synapses.targets, np.repeat(np.cumsum(lengths), filling), spare)
    # Short indices keep the synapses of a small network within the processor's cache.
    kind = np.uint16 if padded_size(size) + STRIDE <= 2**15 else np.uint32
    return np.append(0, np.cumsum(lengths + filling)).astype(np.uint32), (2 * targets).astype(kind)


def _target_sets(synapses: Synapses) -> tuple[Indices, Indices, Bits]:
    senders, words = synapses.senders(), synapses.targets // 64
    starts = np.flatnonzero(np.diff(senders << 32 | words, prepend=-1))
    if len(starts) > _MOST_WORDS_PER_SYNAPSE * len(words):
        return np.empty(0, np.uint32), np.empty(0, np.uint32), np.empty(0, np.int64)
    bits = np.bitwise_or.reduceat(np.int64(1) << synapses.targets % 64, starts)
    first = np.searchsorted(starts, synapses.first[::2])
    return first.astype(np.uint32), words[starts], bits


def _drive_classes(synapses: Synapses, size: int) -> tuple[Indices, Indices, Indices]:
    bundles = np.split(synapses.targets, synapses.first[2 * size :])[1:-1]
    label, unused = np.zeros(size + -size % 4, np.int64), 1  # the kernel takes four at a time
    for targets in bundles:  # each splits the classes that it reaches
        label[targets] = unused + np.unique(label[targets], return_inverse=True)[1]
        unused += len(targets)
    place = 2 * np.unique(label, return_inverse=True)[1].astype(np.uint32)
    reached = [np.unique(place[targets]) for targets in bundles]
    return place, np.cumsum([0, *map(len, reached)]).astype(np.uint32), np.concatenate(reached)
