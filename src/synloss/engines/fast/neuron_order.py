"""Orders the neurons so that those which hear the same sources of the drive sit side by side."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.circuit import Synapses

# Unsigned indices spare Numba its test for negative ones.
Indices = NDArray[np.uint32]

WORD = 64  # alerts are collected in one integer before any is examined
STRIDE = 8  # the kernel takes so many synapses, or slots, at a time
MOST_SOURCES = 6  # with more, too few neurons hear the same ones


class NeuronOrder(NamedTuple):
    slot_of_neuron: Indices  # by neuron
    neuron_in_slot: Indices  # by slot; empty slots never fire
    source_mask: Indices  # by row of STRIDE slots: a bit for each source that all in it hear


@lru_cache(maxsize=2)  # a batch of weights shares its synapses; a calibration has two sets
def order_neurons(synapses: Synapses, size: int) -> NeuronOrder:
    source_mask, borders = np.zeros(size, np.uint32), synapses.first[2 * size :: 2]
    for source in range(len(borders) - 1 if len(borders) - 1 <= MOST_SOURCES else 0):
        source_mask[synapses.targets[borders[source] : borders[source + 1]]] += 1 << source
    members = np.bincount(source_mask)
    empty = -members % STRIDE
    empty[-1] += -(size + empty.sum()) % WORD
    slot_of_neuron = np.empty(size, np.uint32)
    slot_of_neuron[np.argsort(source_mask, kind="stable")] = np.arange(size) + np.repeat(
        np.cumsum(empty) - empty, members
    )
    neuron_in_slot = np.zeros(size + empty.sum(), np.uint32)
    neuron_in_slot[slot_of_neuron] = np.arange(size)
    sets = np.arange(len(members), dtype=np.uint32)
    return NeuronOrder(slot_of_neuron, neuron_in_slot, np.repeat(sets, (members + empty) // STRIDE))
