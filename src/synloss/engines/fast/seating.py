"""Orders the neurons so that those which hear the same sources of the drive sit side by side."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.circuit import Synapses

# Unsigned indices spare Numba its test for negative ones.
Indices = NDArray[np.uint32]

WORD = 64  # alerts are collected in one integer before any is examined
STRIDE = 8  # the kernel takes so many synapses, or seats, at a time
MOST_SOURCES = 6  # with more, too few neurons hear the same ones


class Seating(NamedTuple):
    seats: Indices  # by neuron
    occupants: Indices  # by seat; empty seats never fire
    heard: Indices  # by row of STRIDE seats: a bit for each source that all in it hear


@lru_cache(maxsize=2)  # a batch of weights shares its synapses; a calibration has two sets
def seat(synapses: Synapses, size: int) -> Seating:
    heard, borders = np.zeros(size, np.uint32), synapses.first[2 * size :: 2]
    for source in range(len(borders) - 1 if len(borders) - 1 <= MOST_SOURCES else 0):
        heard[synapses.targets[borders[source] : borders[source + 1]]] += 1 << source
    members = np.bincount(heard)
    empty = -members % STRIDE
    empty[-1] += -(size + empty.sum()) % WORD
    seats = np.empty(size, np.uint32)
    seats[np.argsort(heard, kind="stable")] = np.arange(size) + np.repeat(
        np.cumsum(empty) - empty, members
    )
    occupants = np.zeros(size + empty.sum(), np.uint32)
    occupants[seats] = np.arange(size)
    sets = np.arange(len(members), dtype=np.uint32)
    return Seating(seats, occupants, np.repeat(sets, (members + empty) // STRIDE))
