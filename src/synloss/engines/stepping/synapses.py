"""The synapses, sorted by sender and then by delay.

A *bundle* is a sender's synapses of one delay. A spike travels from bundle to bundle, and adds each
one's weights to the currents in the step in which they are due. So no neuron needs a buffer.
A variant of the network has only its own weights, which are 0 for the synapses that it has lost.
neurons.py defines the *slot* of a current, and its `lags` say when an input acts.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.engines.compiling.jit import compiled, inlined
from synloss.engines.stepping.neurons import ROW, first_places, lags, peaks_per_weight, places
from synloss.model.network import Floats, Network, Projection
from synloss.model.steps import whole_steps

Integers = NDArray[np.int64]
# Weights have single precision. That halves their memory, and makes their sums exact as a rule.
Singles = NDArray[np.float32]


class Synapses(NamedTuple):
    first_bundle: Integers  # by sender. That bundle is due in the next step, and may be empty.
    first: Integers  # by bundle: its first synapse
    wait: NDArray[np.int32]  # by bundle: steps until the sender's next one, or 0 after its last
    slots: NDArray[np.unsignedinteger]  # by synapse
    weights: Singles  # by synapse


class Columns(NamedTuple):
    """What all variants share of each synapse."""

    slots: NDArray[np.unsignedinteger]
    factors: Singles
    ranks: NDArray[np.unsignedinteger]  # how many inputs of its projection its target keeps longer


def recurrent(network: Network) -> Synapses:
    """Return the synapses between neurons. They are sorted once for all variants of a network."""
    projections, names = [*network.projections.values()], [*network.populations]
    drawn = [(part.connections.drawn, math.copysign(1, part.relative)) for part in projections]
    key = (_sorted, network.resolution, lags(network.circuit).tobytes(), *drawn)
    synapses, columns = network.once(key, partial(_sorted, network, projections, network.size))
    # By [population that sends, excitatory or inhibitory, target].
    gains, kept = (np.zeros((len(names), 2, network.size), kind) for kind in (float, int))
    peaks = peaks_per_weight(network.circuit, network.resolution)
    for (source, target), projection in network.projections.items():
        row, onto = names.index(source), network.populations[target].members
        gains[row, :, onto] = _gains(projection, peaks, onto)
        kept[row, :, onto] = projection.connections.kept[onto]
    senders = [*(population.members.start for population in network.populations.values()), -1]
    return _weighted(network, synapses, columns, senders, gains, kept)


def driving(network: Network) -> Synapses:
    """Return the synapses of the drive, and of any stimulus."""
    projection = network.drive.projection
    peaks = peaks_per_weight(network.circuit, network.resolution)
    synapses, columns = _sorted(network, [projection], network.drive.source_count)
    gains, kept = _gains(projection, peaks), np.tile(projection.connections.kept, (2, 1))
    return _weighted(network, synapses, columns, [0, -1], gains[None], kept[None])


def weights_of(network: Network, projection: Projection) -> Floats:
    """Return the weights that the method gives a projection's synapses, in their own order."""
    wired, peaks = projection.connections, peaks_per_weight(network.circuit, network.resolution)
    inhibits = np.less(projection.relative * wired.factors, 0).astype(int)
    gains = _gains(projection, peaks)[inhibits, wired.targets]
    return (np.float32(wired.factors) * gains).astype(np.float32).astype(float)


def _gains(projection: Projection, peaks: Floats, onto: slice = slice(None)) -> Floats:
    """Return the weight of a synapse with the factor 1, by [excitatory or inhibitory, target]."""
    strength = projection.strength
    if isinstance(strength, np.ndarray):  # it may end with the last E neuron
        strength = np.pad(strength, (0, peaks.shape[1] - len(strength)))[onto]
    return strength * projection.relative / peaks[:, onto]


def _weighted(
    network: Network, synapses: Synapses, columns: Columns, senders: list[int], *by_target: Any
) -> Synapses:
    """Return sorted synapses with the weights of one variant.

    `senders` has the first of each group of senders, and lastly −1. `by_target` are their gains and
    the inputs that are kept of them, by [group, excitatory or inhibitory, target].
    """
    gains, kept = (np.zeros((len(senders) - 1, _slot_count(network)), x.dtype) for x in by_target)
    for by_slot, values in zip((gains, kept), by_target, strict=True):
        by_slot[:, _slots(network)] = values
    weights = np.empty_like(columns.factors)
    _scale(columns, synapses.first[synapses.first_bundle[senders]], gains, kept, weights)
    return synapses._replace(weights=weights)


def _slot_count(network: Network) -> int:
    return 2 * int(first_places(network.circuit)[-1])


def _slots(network: Network) -> Integers:
    """Return the slots by [excitatory or inhibitory, neuron]."""
    return places(network.circuit) + np.array([[0], [_slot_count(network) // 2]])


def _sorted(
    network: Network, projections: Sequence[Projection], senders: int
) -> tuple[Synapses, Columns]:
    """Return the drawn synapses in bundles, with their factors in place of their weights."""
    drawn, step = [part.connections.drawn for part in projections], network.resolution
    counts = np.zeros(senders + 1, np.int64)
    for wired in drawn:
        counts[1:] += np.bincount(wired.sources, minlength=senders)
    starts, longest = np.cumsum(counts), int(whole_steps(max(network.delays()), step)) + 1
    most_inputs = max((wired.degrees.max() for wired in drawn), default=0)
    # Short numbers keep more of the synapses in the processor's cache.
    kinds = _short(_slot_count(network)), np.float32, _short(most_inputs)
    # The kernel loads a whole row at a time, also at the end.
    columns = Columns(*(np.empty(starts[-1] + ROW, kind) for kind in kinds))
    delays, free = np.empty(starts[-1], _short(longest)), starts.copy()
    by_target = _slots(network), lags(network.circuit)
    for projection, wired in zip(projections, drawn, strict=True):
        steps = np.ravel(wired.steps).astype(delays.dtype) * int(whole_steps(wired.delay, step))
        given = wired.sources, wired.degrees, np.ravel(np.float32(wired.factors)), steps
        sign = math.copysign(1, projection.relative)
        _file_by_sender(given, sign, by_target, free, columns, delays)
    most = senders + int(np.minimum(counts, longest).sum())
    bundles = np.empty(senders + 1, np.int64), np.empty(most + 1, np.int64), np.zeros(most, "i4")
    synapses = Synapses(*bundles, columns.slots, columns.factors)
    scratch = Columns(*(np.empty(counts.max(), kind) for kind in kinds))
    _bundle(starts, delays, np.zeros(longest + 1, np.int64), scratch, columns, synapses)
    return synapses, columns


def _short(most: int) -> type:
    return np.uint16 if most < 2**16 else np.uint32


@compiled
def _file_by_sender(
    given: Any, sign: float, by_target: Any, free: Integers, out: Columns, delays: Any
) -> None:
    """Copy each synapse of a projection to the next free index among its sender's.

    Its factors and its steps may each be one number for all synapses.
    """
    (sources, degrees, factors, steps), (slots, lag), synapse = given, by_target, 0
    for target in range(len(degrees)):
        for rank in range(degrees[target]):
            index, factor = free[sources[synapse]], factors[min(synapse, len(factors) - 1)]
            free[sources[synapse]] += 1
            out.slots[index] = slots[int(sign * factor < 0), target]
            out.factors[index], out.ranks[index] = factor, rank
            delays[index] = steps[min(synapse, len(steps) - 1)] + lag[target]
            synapse += 1


@compiled
def _bundle(
    starts: Integers, delays: Any, free: Integers, scratch: Columns, columns: Columns, out: Synapses
) -> None:
    """Sort each sender's synapses by their delay, which is 1 or more, and list the bundles."""
    bundle = 0
    for sender in range(len(starts) - 1):
        start, stop, longest = starts[sender], starts[sender + 1], 1
        for synapse in range(start, stop):
            _copy(columns, synapse, scratch, synapse - start)
            free[delays[synapse]] += 1
            longest = max(longest, int(delays[synapse]))
        out.first_bundle[sender], index, previous = bundle, start, 0
        for delay in range(1, longest + 1):
            if free[delay] or delay == 1:
                if previous:
                    out.wait[bundle - 1] = delay - previous
                out.first[bundle], bundle, previous = index, bundle + 1, delay
                free[delay], index = index, index + free[delay]
        for synapse in range(start, stop):
            _copy(scratch, synapse - start, columns, free[delays[synapse]])
            free[delays[synapse]] += 1
        for delay in range(longest + 1):
            free[delay] = 0
    out.first_bundle[-1], out.first[bundle] = bundle, starts[-1]


@inlined
def _copy(columns: Columns, index: int, into: Columns, at: int) -> None:
    into.slots[at], into.factors[at] = columns.slots[index], columns.factors[index]
    into.ranks[at] = columns.ranks[index]


@compiled
def _scale(columns: Columns, starts: Integers, gains: Floats, kept: Integers, out: Singles) -> None:
    """Fill in each synapse's weight: its factor times its target's gain, or 0 if it is lost."""
    for group in range(len(gains)):
        for synapse in range(np.uint64(starts[group]), np.uint64(starts[group + 1])):
            slot = columns.slots[synapse]
            is_kept = columns.ranks[synapse] < kept[group, slot]
            out[synapse] = columns.factors[synapse] * gains[group, slot] * is_kept
