"""A window's input, summed for all neurons. Sums need no order in time."""

import numpy as np

from synloss.engines.fast.layout import Drive, Floats, State, Wiring, Work
from synloss.engines.fast.neuron import Model, decay_and_growth
from synloss.engines.fast.vector import add_pair
from synloss.jit import inlined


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
def add_drive(wiring: Wiring, work: Work, terms: Floats, arrivals: int) -> None:
    """A source often fires more than once in a window: its targets get the sum."""
    size, sums = len(work.replayed), work.source_growth
    for arrival in range(arrivals):
        source = work.arrival_sender[arrival] - size
        if source >= 0:
            sums[source, 0] += work.growth_m[arrival]
            sums[source, 1] += work.growth_s[arrival]
    for source in range(len(sums)):
        if sums[source, 0] > 0:
            _add_to_targets(wiring, terms, size + source, sums[source, 0], sums[source, 1])
            sums[source, 0] = sums[source, 1] = 0.0


@inlined
def add_recurrent(
    wiring: Wiring, work: Work, terms: Floats, arrivals: int, first: int, stop: int
) -> None:
    """Add the spikes of the neurons from `first` up to `stop`."""
    count = 0
    for arrival in range(arrivals):  # without a branch, which could not be predicted
        work.selected[count] = arrival
        count += (first <= work.arrival_sender[arrival]) & (work.arrival_sender[arrival] < stop)
    for arrival in work.selected[:count]:
        sender = work.arrival_sender[arrival]
        _add_to_targets(wiring, terms, sender, work.growth_m[arrival], work.growth_s[arrival])


@inlined
def _add_to_targets(
    wiring: Wiring, terms: Floats, sender: int, growth_m: float, growth_s: float
) -> None:
    for bundle in (2 * sender, 2 * sender + 1):
        amplitude = wiring.amplitude[bundle]
        membrane, synaptic = amplitude * growth_m, amplitude * growth_s
        for synapse in range(np.uint64(wiring.first[bundle]), np.uint64(wiring.first[bundle + 1])):
            add_pair(terms, wiring.targets[synapse], membrane, synaptic)
