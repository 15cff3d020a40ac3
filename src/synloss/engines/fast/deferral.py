"""The drive is summed once for each set of sources, and reaches the terms as the window closes.

Until then the terms lack it. The alert is lowered by the most that it has added to any V, and a
neuron above that is examined with its drive put back.
"""

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.layout import MOST_DEFERRED, Deferred, Events


@inlined
def clear(deferred: Deferred) -> None:
    for place in range(len(deferred.sums)):
        deferred.sums[place] = 0
    for source_mask in range(len(deferred.entries)):
        deferred.entries[source_mask] = 0


@inlined
def defer(
    deferred: Deferred, count: int, arrivals: Events, arrival: int, source: int, amplitude: float
) -> None:
    """Note a spike of the drive, after `count` others, for all sets that its source is in."""
    spikes, entry = deferred.spikes, np.uint64(MOST_DEFERRED - 1 - count)
    spikes.offset[entry] = arrivals.offset[arrival]
    spikes.decay_m[entry] = arrivals.decay_m[arrival]
    spikes.decay_s[entry] = arrivals.decay_s[arrival]
    spikes.growth_m[entry] = membrane = amplitude * arrivals.growth_m[arrival]
    spikes.growth_s[entry] = synaptic = amplitude * arrivals.growth_s[arrival]
    source_mask = bit = 1 << source
    while source_mask < len(deferred.entries):
        deferred.sums[np.uint64(2 * source_mask)] += membrane
        deferred.sums[np.uint64(2 * source_mask + 1)] += synaptic
        deferred.entries[np.uint64(source_mask)] |= np.uint64(1) << entry
        source_mask = (source_mask + 1) | bit


@inlined
def drive_so_far(deferred: Deferred, source_mask: int) -> tuple[float, float]:
    """What the two terms lack in a neuron that hears this set of sources."""
    return deferred.sums[np.uint64(2 * source_mask)], deferred.sums[np.uint64(2 * source_mask + 1)]
