"""A window's input, summed for all neurons. Sums need no order in time."""

import numpy as np

from synloss.engines.fast.layout import Drive, State, Work
from synloss.engines.fast.neuron import Model, decay_and_growth
from synloss.engines.fast.vector import add_pair, prefetch, scale_and_add_four
from synloss.engines.fast.wiring import STRIDE, Floats, Indices, Wiring
from synloss.jit import inlined

# mV. Keeps terms without input from decaying into subnormal numbers, which some CPUs crawl on.
_FLOOR = 1e-200


@inlined
def gather_arrivals(model: Model, drive: Drive, state: State, work: Work, window: int) -> int:
    """Merge the spikes that neurons and drive sent one delay ago, in order of time."""
    windows_per_delay, size = state.sent_offset.shape
    slot = window % windows_per_delay
    sent_from = (window - windows_per_delay) * model.window
    sent_until = (window - windows_per_delay + 1) * model.window
    count, recurrent, external = 0, 0, state.next_drive_spike[0]
    while True:
        drive_left = external < len(drive.time) and drive.time[external] < sent_until
        drive_offset = min(drive.time[external] - sent_from, model.window) if drive_left else np.inf
        while (
            recurrent < state.sent_count[slot]
            and state.sent_offset[slot, recurrent] <= drive_offset
        ):
            work.arrival_offset[count] = state.sent_offset[slot, recurrent]
            work.arrival_sender[count] = state.sent_neuron[slot, recurrent]
            count, recurrent = count + 1, recurrent + 1
        if not drive_left:
            state.next_drive_spike[0] = external
            return count
        work.arrival_offset[count] = drive_offset
        work.arrival_sender[count] = size + drive.source[external]
        count, external = count + 1, external + 1


@inlined
def compute_factors(model: Model, work: Work, arrivals: int) -> None:
    """The exponentials of each arrival, which all its targets share."""
    for arrival in range(arrivals):
        offset = work.arrival_offset[arrival]
        work.decay_m[arrival], work.growth_m[arrival] = decay_and_growth(offset * model.rate_m)
    for arrival in range(arrivals):
        offset = work.arrival_offset[arrival]
        work.decay_s[arrival], work.growth_s[arrival] = decay_and_growth(offset * model.rate_s)


@inlined
def sum_drive(wiring: Wiring, work: Work, arrivals: int) -> None:
    """Sum the drive by source, and then for each class of neurons that share their sources."""
    size, sums = len(work.replayed), work.source_growth
    for arrival in range(arrivals):
        source = work.arrival_sender[arrival] - size
        if source >= 0:
            sums[source, 0] += work.growth_m[arrival]
            sums[source, 1] += work.growth_s[arrival]
    for place in range(len(work.class_drive)):
        work.class_drive[place] = _FLOOR
    for source in range(len(sums)):
        if sums[source, 0] > 0:
            for bundle in (2 * source, 2 * source + 1):
                amplitude = wiring.amplitude[2 * size + bundle]
                membrane, synaptic = amplitude * sums[source, 0], amplitude * sums[source, 1]
                for index in range(wiring.first_class[bundle], wiring.first_class[bundle + 1]):
                    add_pair(work.class_drive, wiring.class_places[index], membrane, synaptic)
            sums[source, 0] = sums[source, 1] = 0.0


@inlined
def decay_and_drive(
    model: Model, wiring: Wiring, work: Work, previous: Floats, terms: Floats
) -> None:
    """Move the origin of time on by one window, and add the drive."""
    decay, own = (model.window_decay_m, model.window_decay_s), wiring.class_place
    for group in range(len(own) // 4):
        classes = (own[4 * group], own[4 * group + 1], own[4 * group + 2], own[4 * group + 3])
        scale_and_add_four(terms, previous, 8 * group, decay, work.class_drive, classes)


@inlined
def add_recurrent(
    wiring: Wiring, work: Work, terms: Floats, arrivals: int, first: int, stop: int
) -> None:
    """Add the spikes of the neurons from `first` up to `stop`."""
    count = 0
    for arrival in range(arrivals):  # without a branch, which could not be predicted
        work.selected[count] = arrival
        count += (first <= work.arrival_sender[arrival]) & (work.arrival_sender[arrival] < stop)
    for turn in range(count):
        upcoming = work.arrival_sender[work.selected[min(turn + 2, count - 1)]]
        for line in range(5):  # a large network's synapses are far from the cache
            prefetch(wiring.places, wiring.first[2 * upcoming] + 32 * line)
        arrival = work.selected[turn]
        sender = work.arrival_sender[arrival]
        growth_m, growth_s = work.growth_m[arrival], work.growth_s[arrival]
        for bundle in (2 * sender, 2 * sender + 1):
            amplitude = wiring.amplitude[bundle]
            places = wiring.places[wiring.first[bundle] : wiring.first[bundle + 1]]
            _scatter(terms, places, amplitude * growth_m, amplitude * growth_s)


@inlined
def _scatter(terms: Floats, places: Indices, membrane: float, synaptic: float) -> None:
    for start in range(np.uint64(0), np.uint64(len(places)), np.uint64(STRIDE)):
        for step in range(STRIDE):
            add_pair(terms, places[np.uint64(start) + np.uint64(step)], membrane, synaptic)
