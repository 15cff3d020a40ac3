"""Finds the inputs of the candidates."""

import numpy as np

from synloss.engines.fast.layout import Work
from synloss.engines.fast.vector import trailing_zeros
from synloss.engines.fast.wiring import Wiring
from synloss.jit import inlined


@inlined
def list_hits(wiring: Wiring, work: Work, start: int, end: int) -> int:
    """Pair the arrivals from `start` up to `end` with the candidates that they reach."""
    if len(wiring.first_word):
        return _hits_by_word(wiring, work, start, end)
    return _hits_by_synapse(wiring, work, start, end)


@inlined
def _hits_by_synapse(wiring: Wiring, work: Work, start: int, end: int) -> int:
    count = np.uint64(0)
    for arrival in range(start, end):
        bundle = 2 * work.arrival_sender[arrival]
        for place in wiring.places[wiring.first[bundle] : wiring.first[bundle + 2]]:
            neuron = np.uint64(place >> 1)
            work.hit_neuron[count], work.hit_arrival[count] = neuron, arrival
            word = work.candidate_bits[neuron >> np.uint64(6)]
            count += np.uint64(word >> np.int64(neuron & np.uint64(63)) & 1)
    return np.int64(count)  # type: ignore[return-value]


@inlined
def _hits_by_word(wiring: Wiring, work: Work, start: int, end: int) -> int:
    count = np.uint64(0)
    for match in range(_match_words(wiring, work, start, end)):
        bits, arrival = work.match_bits[match], work.match_arrival[match]
        first_neuron = 64 * work.match_word[match]
        while bits:
            for _ in range(2):  # spare steps cost less than a branch that cannot be predicted
                work.hit_neuron[count] = first_neuron + trailing_zeros(bits)
                work.hit_arrival[count] = arrival
                count, bits = count + np.uint64(bits != 0), bits & (bits - 1)
    return np.int64(count)  # type: ignore[return-value]


@inlined
def _match_words(wiring: Wiring, work: Work, start: int, end: int) -> int:
    """Intersect each arrival's targets with the candidates, and keep the words not empty."""
    count = np.uint64(0)
    for arrival in range(start, end):
        sender = work.arrival_sender[arrival]
        first, stop = np.uint64(wiring.first_word[sender]), np.uint64(wiring.first_word[sender + 1])
        for place in range(first, stop):
            word = wiring.word_index[place]
            bits = wiring.word_bits[place] & work.candidate_bits[word]
            work.match_bits[count], work.match_word[count] = bits, word
            work.match_arrival[count] = arrival
            count += np.uint64(bits != 0)  # no branch, which could not be predicted
    return np.int64(count)  # type: ignore[return-value]
