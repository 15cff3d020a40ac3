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
from typing import Any

import numpy as np
from numpy.typing import NDArray

from synloss import engines
from synloss.engines.limits import method_of
from synloss.engines.stepping.spelled_out import spelled_out
from synloss.model.connections import Connections
from synloss.model.network import NOBODY, Floats, Input, Network, Projection
from synloss.model.spikes import Spikes
from synloss.model.steps import short_steps
from synloss.settings.names import MS_PER_S

TOLERANCE = 1e-6  # ms by which two spike times may differ
# NEST tests the threshold only at steps and inputs, so it can miss a crossing that grazes it.
FINE_RESOLUTION = 0.001  # ms
_FINEST_RESOLUTION = 1e-5  # ms; too slow for more than single neurons
_MOST_STEPS = 10_000  # time steps in the delay of a fed network, as NEST limits their number
MOST_INPUTS = 3_000_000  # synapses and background spikes of the neurons that are fed step by step


def compare_with_nest(network: Network, spikes: Spikes) -> dict[str, Any]:
    """Return a table row that compares `spikes` with a free and a fed run on NEST; times in ms."""
    if method_of("fast", network.circuit) == "exact":
        return _row(network, spikes, engines.run("nest", network), *replay_errors(network, spikes))
    given = spelled_out(network, neurons := _sample(network))
    free = engines.run("nest", given) if len(neurons) == network.size else None
    # Spikes are sent in the middle of their step, which NEST rounds up to its end.
    early = Spikes(spikes.time - network.resolution / 2, spikes.neuron)
    errors = _errors(spikes.trains(network.size), neurons, _fed_with(given, early, neurons))
    return _row(network, spikes, free, errors, 0) | {"fed_neurons": len(neurons)}


def _row(
    network: Network, spikes: Spikes, free: Spikes | None, errors: Floats, refined: int
) -> dict[str, Any]:
    alike = None if free is None else first_difference(spikes, free, network.size)
    return {
        "duration": network.duration,
        "spikes": len(spikes),
        "nest_spikes": None if free is None else len(free),
        "identical_until": None if alike is None else min(alike, network.duration),
        "largest_error": float(errors.max()),
        "refined_neurons": refined,
        "wrong_neurons": int(np.count_nonzero(errors > TOLERANCE)),
        "agrees": bool(errors.max() <= TOLERANCE),
    }


def _sample(network: Network) -> NDArray[np.intp]:
    """Return all neurons if NEST can be handed their input, and else a share of each population."""
    background = network.circuit.background_rate * network.size * network.duration / MS_PER_S
    # Odd, so that the sample has neurons from all over the kernel's rows of 16.
    every = math.ceil((network.synapse_count() + background) / MOST_INPUTS) | 1
    everyone = np.arange(network.size)
    return np.concatenate([everyone[p.members][::every] for p in network.populations.values()])


def replay_errors(network: Network, spikes: Spikes) -> tuple[Floats, int]:
    """Return each neuron's largest spike-time error in ms when fed `spikes` on NEST.

    Neurons that differ are run again at finer resolutions. Their count is the second result.
    """
    trains = spikes.trains(network.size)

    def errors_of(neurons: NDArray[np.intp], resolution: float) -> Floats:
        # A fine step needs a shorter delay.
        delay = min(network.delay, network.drive.delay, _MOST_STEPS * resolution)
        fed = _fed_with(network, spikes, neurons, delay)
        return _errors(trains, neurons, replace(fed, resolution=resolution))

    errors = errors_of(np.arange(network.size), network.resolution)
    doubtful = np.flatnonzero(errors > TOLERANCE)
    if len(doubtful):
        errors[doubtful] = errors_of(doubtful, FINE_RESOLUTION)
    for neuron in np.flatnonzero(errors > TOLERANCE):
        (errors[neuron],) = errors_of(np.array([neuron]), _FINEST_RESOLUTION)
        if errors[neuron] > TOLERANCE:  # one is enough for a verdict
            break
    return errors, len(doubtful)


def first_difference(ours: Spikes, other: Spikes, size: int, tolerance: float = TOLERANCE) -> float:
    """Return the time in ms of the first spike that only one run has; infinite if there is none."""
    first = np.inf
    for pair in zip(ours.trains(size), other.trains(size), strict=True):
        length = max(map(len, pair))
        a, b = (np.pad(train, (0, length - len(train)), constant_values=np.inf) for train in pair)
        first = min(first, np.minimum(a, b)[np.abs(a - b) > tolerance].min(initial=np.inf))
    return float(first)


def _errors(trains: list[Floats], neurons: NDArray[np.intp], fed: Network) -> Floats:
    """Return by how many ms each of the `neurons`, run as the network `fed`, misses its train."""
    replayed = engines.run("nest", fed).trains(len(neurons))
    pairs = zip((trains[neuron] for neuron in neurons), replayed, strict=True)
    return np.array(
        [np.abs(a - b).max(initial=0) if len(a) == len(b) else np.inf for a, b in pairs]
    )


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
