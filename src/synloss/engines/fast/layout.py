"""The constants and arrays of the kernel.

Time advances in windows that divide the delay, so all input of a window is known at its start.
A window is no longer than the refractory time, so a neuron fires at most once in it. That bounds
every buffer in advance. An `offset` is a time in ms since the start of the window.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.engines.fast.neuron import LONGEST_STEP, Model, decay_and_growth
from synloss.engines.fast.wiring import STRIDE, Bits, Floats, Indices, Wiring, padded_size, wire
from synloss.network import Network

ARRIVALS_PER_ROUND = 16  # a neuron that fires in one round of the replay sits out the rest
_RECORDED_SPIKES = 4096  # few enough that a caller can stop an ignited run soon
_ROUNDING_MARGIN = 1e-9


class Drive(NamedTuple):
    time: Floats
    source: NDArray[np.int32]


class State(NamedTuple):
    """What one window hands to the next."""

    terms: Floats  # of the last two windows, each with (membrane, synaptic) neuron by neuron
    sent_offset: Floats  # [window within the delay, spike]
    sent_neuron: Indices
    sent_count: NDArray[np.int64]
    refractory_neuron: Indices
    refractory_left: Floats  # ms
    refractory_count: NDArray[np.int64]  # one number
    next_drive_spike: NDArray[np.int64]  # one number


class Work(NamedTuple):
    """Scratch space for one window."""

    arrival_offset: Floats
    arrival_sender: Indices
    decay_m: Floats  # exp(−offset/τ_m) of each arrival
    decay_s: Floats
    growth_m: Floats  # exp(offset/τ_m)
    growth_s: Floats
    selected: Indices
    source_growth: Floats  # [source, term], summed over the source's arrivals
    class_drive: Floats  # both terms of the window's drive, class by class
    candidate_bits: Bits
    candidate_bytes: NDArray[np.uint8]  # the same memory
    candidates: Indices
    replayed: Floats  # [neuron, column]; replay.py names the columns
    match_bits: Bits  # candidates that an arrival reaches, a word at a time
    match_word: Indices
    match_arrival: Indices
    hit_neuron: Indices  # the same, one at a time
    hit_arrival: Indices
    fired_neuron: Indices
    fired_offset: Floats  # until the crossing is located: a time before it
    fired_by: Floats  # a time after it
    fired_membrane: Floats
    fired_synaptic: Floats
    bucket_start: Indices


class Record(NamedTuple):
    time: Floats
    neuron: NDArray[np.int32]


def lay_out(network: Network) -> tuple[Model, Wiring, Drive, State, Work, Record]:
    if (network.weights[network.size :] < 0).any():
        raise ValueError("The fast engine takes excitatory drive only.")
    neuron = network.neuron
    longest = min(neuron.tau_ref, LONGEST_STEP * min(neuron.tau_m, neuron.tau_s))
    windows_per_delay = math.ceil(network.delay / longest)
    model = _model(network, network.delay / windows_per_delay)
    wiring = wire(network)
    capacity = _RECORDED_SPIKES + network.size
    return (
        model,
        wiring,
        Drive(network.drive.time, network.drive.neuron),
        _state(network, model, windows_per_delay),
        _work(network, model, wiring),
        Record(np.empty(capacity), np.empty(capacity, np.int32)),
    )


def _words(network: Network) -> int:
    return padded_size(network.size) // 64


def _aligned_zeros(count: int) -> Floats:
    """Starts on a cache line, so that no vector straddles two."""
    spare = np.zeros(count + 8)
    return spare[-spare.ctypes.data % 64 // 8 :][:count]


def _model(network: Network, window: float) -> Model:
    neuron = network.neuron
    tau_m, tau_s = neuron.tau_m, neuron.tau_s
    decay_m, _ = decay_and_growth.py_func(window / tau_m)  # type: ignore[attr-defined]
    decay_s, _ = decay_and_growth.py_func(window / tau_s)  # type: ignore[attr-defined]
    # Where a potential that just touched the threshold stands one window later.
    after_grazing = neuron.threshold * (tau_m * decay_m - tau_s * decay_s) / (tau_m - tau_s)
    return Model(
        window=window,
        rate_m=1 / tau_m,
        rate_s=1 / tau_s,
        window_decay_m=decay_m,
        window_decay_s=decay_s,
        threshold=float(neuron.threshold),
        alert=after_grazing * (1 - _ROUNDING_MARGIN),
        reset=float(neuron.reset),
        tau_ref=float(neuron.tau_ref),
    )


def _state(network: Network, model: Model, windows_per_delay: int) -> State:
    size = network.size
    # The padding stays at rest.
    terms = _aligned_zeros(4 * (padded_size(size) + STRIDE)).reshape(2, -1)
    terms[0, : 2 * size : 2] = network.potentials / model.window_decay_m  # one window earlier
    return State(
        terms=terms,
        sent_offset=np.empty((windows_per_delay, size)),
        sent_neuron=np.empty((windows_per_delay, size), np.uint32),
        sent_count=np.zeros(windows_per_delay, np.int64),
        refractory_neuron=np.empty(size, np.uint32),
        refractory_left=np.empty(size),
        refractory_count=np.zeros(1, np.int64),
        next_drive_spike=np.zeros(1, np.int64),
    )


def _work(network: Network, model: Model, wiring: Wiring) -> Work:
    size = network.size
    # Twice the fullest window, as rounding may put a spike on the other side of a border.
    drive_windows = (network.drive.time / model.window).astype(np.int64)
    drive_arrivals = 2 * int(np.bincount(drive_windows).max(initial=0))
    arrivals = size + drive_arrivals
    matches = ARRIVALS_PER_ROUND * _words(network) + 1
    hits = ARRIVALS_PER_ROUND * int(np.diff(wiring.first[::2]).max()) + 1
    candidate_bits = np.zeros(_words(network) + 1, np.int64)  # the last is for the spare terms
    return Work(
        arrival_offset=np.empty(arrivals),
        arrival_sender=np.empty(arrivals, np.uint32),
        decay_m=np.empty(arrivals),
        decay_s=np.empty(arrivals),
        growth_m=np.empty(arrivals),
        growth_s=np.empty(arrivals),
        selected=np.empty(size + 1, np.uint32),
        source_growth=np.zeros((network.source_count, 2)),
        class_drive=np.zeros(int(wiring.class_place.max()) + 2),
        candidate_bits=candidate_bits,
        candidate_bytes=candidate_bits[:-1].view(np.uint8),
        candidates=np.empty(size, np.uint32),
        replayed=np.zeros((size, 4)),
        match_bits=np.empty(matches, np.int64),
        match_word=np.empty(matches, np.uint32),
        match_arrival=np.empty(matches, np.uint32),
        hit_neuron=np.empty(hits, np.uint32),
        hit_arrival=np.empty(hits, np.uint32),
        fired_neuron=np.empty(size, np.uint32),
        fired_offset=np.empty(size),
        fired_by=np.empty(size),
        fired_membrane=np.empty(size),
        fired_synaptic=np.empty(size),
        bucket_start=np.empty(2 * size + 2, np.uint32),
    )
