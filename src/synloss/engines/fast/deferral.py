"""The drive is summed once for each set of sources, and reaches the terms as the window closes.

Until then the terms lack it. The alert is lowered by the most that it has added to any V, and a
neuron above that is examined with its drive put back.
"""

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.layout import MOST_DEFERRED, Deferred, Events


@inlined
def forget(deferred: Deferred) -> None:
    for place in range(len(deferred.sums)):
        deferred.sums[place] = 0
    for heard in range(len(deferred.slots)):
        deferred.slots[heard] = 0


@inlined
def defer(
    deferred: Deferred, count: int, arrivals: Events, arrival: int, source: int, amplitude: float
) -> None:
    """Note a spike of the drive, after `count` others, for all sets that its source is in."""
    spikes, slot = deferred.spikes, np.uint64(MOST_DEFERRED - 1 - count)
    spikes.offset[slot] = arrivals.offset[arrival]
    spikes.decay_m[slot], spikes.decay_s[slot] = (
        arrivals.decay_m[arrival],
        arrivals.decay_s[arrival],
    )
    spikes.growth_m[slot] = membrane = amplitude * arrivals.growth_m[arrival]
    spikes.growth_s[slot] = synaptic = amplitude * arrivals.growth_s[arrival]
    heard = bit = 1 << source
    while heard < len(deferred.slots):
        deferred.sums[np.uint64(2 * heard)] += membrane
        deferred.sums[np.uint64(2 * heard + 1)] += synaptic
        deferred.slots[np.uint64(heard)] |= np.uint64(1) << slot
        heard = (heard + 1) | bit


@inlined
def drive_so_far(deferred: Deferred, heard: int) -> tuple[float, float]:
    """What the two terms lack in a neuron that hears this set of sources."""
    return deferred.sums[np.uint64(2 * heard)], deferred.sums[np.uint64(2 * heard + 1)]
