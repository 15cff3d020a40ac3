"""Checks the fast engine against NEST.

A sensitive network turns a rounding difference into other spikes. So two *free* runs, in which each
engine simulates the whole network, cannot settle whether an engine is right. Instead, unconnected
NEST neurons are *fed* the drive and the fast engine's spikes. Each must then fire exactly as its
counterpart did, however sensitive the network.

NEST cannot draw the stepping method's background, so it is handed every spike of that too. Where
these are too many, it gets a sample of the neurons to feed, and no free run.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss import engines
from synloss.engines.limits import TOLERANCE, method_of
from synloss.engines.stepping.spelled_out import spelled_out
from synloss.model.connections import Connections
from synloss.model.network import NOBODY, Floats, Input, Network, Projection
from synloss.model.spikes import Spikes
from synloss.model.steps import short_steps
from synloss.settings.names import MS_PER_S

# NEST tests the threshold only at steps and inputs, so it can miss a crossing that grazes it.
FINE_RESOLUTION = 0.001  # ms
_FINEST_RESOLUTION = 1e-5  # ms; too slow for more than single neurons
_MOST_STEPS = 10_000  # time steps in the delay of a fed network, as NEST limits their number
_NUDGE = 1e-11  # ms: some tens of times the rounding of a spike time
_MARGIN = 100  # rounding may move a spike this many times as far as a nudge has
_ANOTHER_SPIKE = 1.0  # ms. If rounding explains so much, it explains a missing spike too.
MOST_INPUTS = 3_000_000  # synapses and background spikes of the neurons that are fed step by step


class Replay(NamedTuple):
    """How the fed neurons differ from the fast engine's."""

    errors: Floats  # ms: each neuron's largest; infinite if its spike counts differ
    wrong: int  # neurons whose difference counts as a fault
    refined: int = 0  # neurons that were run again at a finer resolution


def compare_with_nest(network: Network, spikes: Spikes) -> dict[str, Any]:
    """Return a table row that compares `spikes` with a free and a fed run on NEST; times in ms."""
    if method_of("fast", network.circuit) == "exact":
        return _row(network, spikes, engines.run("nest", network), replay_errors(network, spikes))
    given = spelled_out(network, neurons := _sample(network))
    free = engines.run("nest", given) if len(neurons) == network.size else None
    # Spikes are sent in the middle of their step, which NEST rounds up to its end.
    early = Spikes(spikes.time - network.resolution / 2, spikes.neuron)
    theirs = _trains_on_nest(_fed_with(given, early, neurons), neurons.tolist())
    errors = _largest_gaps(spikes.trains(network.size), theirs)
    replay = Replay(errors, wrong=int(np.count_nonzero(errors > TOLERANCE)))
    return _row(network, spikes, free, replay) | {"fed_neurons": len(neurons)}


def _row(network: Network, spikes: Spikes, free: Spikes | None, replay: Replay) -> dict[str, Any]:
    alike = None if free is None else first_difference(spikes, free, network.size)
    return {
        "duration": network.duration,
        "spikes": len(spikes),
        "nest_spikes": None if free is None else len(free),
        "identical_until": None if alike is None else min(alike, network.duration),
        "largest_error": float(replay.errors.max()),
        "refined_neurons": replay.refined,
        "wrong_neurons": replay.wrong,
        "agrees": not replay.wrong,
    }


def _sample(network: Network) -> NDArray[np.intp]:
    """Return all neurons if NEST can be handed their input, and else a share of each population."""
    background = network.circuit.background_rate * network.size * network.duration / MS_PER_S
    # Odd, so that the sample has neurons from all over the kernel's rows of 16.
    every = math.ceil((network.synapse_count() + background) / MOST_INPUTS) | 1
    everyone = np.arange(network.size)
    return np.concatenate([everyone[p.members][::every] for p in network.populations.values()])


def replay_errors(network: Network, spikes: Spikes) -> Replay:
    """Return how the neurons differ when they are fed `spikes` on NEST.

    Those that differ are run again at finer resolutions. At very high rates, even a single neuron
    amplifies the rounding of its input, from spike to spike. NEST itself shows by how much, when we
    nudge that input. A difference that this explains is no fault.
    """
    ours = spikes.trains(network.size)
    # One nudge may cancel out in a neuron, but hardly two.
    nudges = np.random.default_rng(0).uniform(-_NUDGE, _NUDGE, (2, len(spikes)))

    def replayed(neurons: list[int], resolution: float, nudge: Any = 0) -> dict[int, Floats]:
        if not neurons:
            return {}
        # A fine step needs a shorter delay.
        delay = min(network.delay, network.drive.delay, _MOST_STEPS * resolution)
        sent = Spikes(spikes.time + nudge, spikes.neuron)
        fed = replace(_fed_with(network, sent, np.array(neurons), delay), resolution=resolution)
        return _trains_on_nest(fed, neurons)

    def wrong_among(neurons: list[int], resolution: float) -> list[int]:
        theirs.update(replayed(neurons, resolution))
        differing = [n for n in neurons if _differ(ours[n], theirs[n])]
        nudged = [replayed(differing, resolution, nudge) for nudge in nudges]
        return [n for n in differing if _differ(ours[n], theirs[n], *(run[n] for run in nudged))]

    theirs = replayed([*range(network.size)], network.resolution)
    refined = [n for n in theirs if _differ(ours[n], theirs[n])]
    wrong = wrong_among(refined, FINE_RESOLUTION)
    while wrong and not wrong_among(wrong[:1], _FINEST_RESOLUTION):  # one is enough for a verdict
        del wrong[0]
    return Replay(_largest_gaps(ours, theirs), len(wrong), len(refined))


def first_difference(ours: Spikes, other: Spikes, size: int, tolerance: float = TOLERANCE) -> float:
    """Return the time in ms of the first spike that only one run has; infinite if there is none."""
    first = np.inf
    for pair in zip(ours.trains(size), other.trains(size), strict=True):
        length = max(map(len, pair))
        a, b = (np.pad(train, (0, length - len(train)), constant_values=np.inf) for train in pair)
        first = min(first, np.minimum(a, b)[np.abs(a - b) > tolerance].min(initial=np.inf))
    return float(first)


def _trains_on_nest(fed: Network, neurons: list[int]) -> dict[int, Floats]:
    """Return the trains of the network `fed`, by the numbers that its `neurons` had before."""
    return dict(zip(neurons, engines.run("nest", fed).trains(len(neurons)), strict=True))


def _largest_gaps(ours: list[Floats], theirs: dict[int, Floats]) -> Floats:
    return np.array([_gaps(ours[n], train).max(initial=0) for n, train in theirs.items()])


def _gaps(train: Floats, other: Floats, length: int = 0) -> Floats:
    """Return the difference in ms, spike by spike, and infinity where only one train has a spike.

    The result has at least this `length`.
    """
    both, longer = sorted([len(train), len(other)])
    gaps = np.zeros(max(longer, length))
    gaps[:both], gaps[both:longer] = np.abs(train[:both] - other[:both]), np.inf
    return gaps


def _differ(ours: Floats, nests: Floats, *nudged: Floats) -> bool:
    """Return whether two trains differ beyond the tolerance, and beyond what rounding explains."""
    length = max(map(len, (ours, nests, *nudged)))
    moved = np.max([np.zeros(length), *(_gaps(nests, train, length) for train in nudged)], axis=0)
    explained = _MARGIN * np.maximum.accumulate(moved)
    gaps = np.minimum(_gaps(ours, nests, length), _ANOTHER_SPIKE)
    return bool(np.any(gaps > np.maximum(TOLERANCE, explained)))


def _fed_with(
    network: Network, spikes: Spikes, neurons: NDArray[np.intp], delay: float | None = None
) -> Network:
    """Return `neurons` alone and unconnected, with every sender of the network as their drive.

    A network that has one delay between its neurons can be given a shorter `delay`, in ms, for all
    its inputs. They are then sent later, so that they arrive on time.
    """
    senders, targets, weights, delays = network.synapses()
    kept, drive, step = np.isin(targets, neurons), network.drive, network.resolution
    timing: tuple[float, Any] = step, short_steps(delays[kept], step)
    if delay:
        spikes = Spikes(spikes.time + (network.delay - delay), spikes.neuron)
        drive, timing = replace(drive, spikes=network.drive_at(delay)), (delay, 1)
    ends = senders[kept], np.searchsorted(neurons, targets[kept])
    projection = Projection(Connections.of_pairs(*ends, len(neurons), *timing, weights[kept]), 1.0)
    sent = spikes.merged(drive.spikes, network.size)
    if background := network.background:
        receivers = np.full(len(background.receivers), NOBODY, np.int32)
        receivers[neurons] = np.where(network.alive[neurons], np.arange(len(neurons)), NOBODY)
        background = replace(background, receivers=receivers)
    populations = {}
    for name, population in network.populations.items():
        borders = np.searchsorted(neurons, [population.members.start, population.members.stop])
        populations[name] = population._replace(members=slice(*borders.tolist()))
    return replace(
        network,
        circuit=replace(network.circuit, populations=populations, rules={}),
        projections={},
        background=background,
        drive=Input(network.size + drive.source_count, sent, projection),
        potentials=network.potentials[neurons],
        thresholds=network.thresholds[neurons],
        alive=network.alive[neurons],
    )
