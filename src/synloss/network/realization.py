"""The random parts of a network. They depend on the seed and the realization's number only."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from synloss.network.spikes import Spikes
from synloss.settings.names import MS_PER_S, PROJECTIONS
from synloss.settings.sizes import in_degree, network_size, population_sizes

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

# Each part has its own random stream, so that no part shifts the draws of another.
_WIRING, _POTENTIALS, _DRIVE_TARGETS, _DRIVE_TIMES, _FRAILTY, _DEATH = range(6)
_INTERVALS_PER_DRAW = 4096


def _stream(settings: Settings, realization: int, part: int, index: int = 0) -> np.random.Generator:
    seed = np.random.SeedSequence(settings.seed, spawn_key=(realization, part, index))
    return np.random.Generator(np.random.PCG64(seed))


def draw_inputs(settings: Settings, realization: int, projection: str) -> NDArray[np.int32]:
    """For each target neuron (row), its distinct sources, numbered within their population.

    A row is in random order, so its first K entries are the inputs left at in-degree K.
    """
    rng = _stream(settings, realization, _WIRING, PROJECTIONS.index(projection))
    sizes = population_sizes(settings)
    target, source = projection[0], projection[1]
    choices = sizes[source] - (source == target)
    count = in_degree(settings, projection)
    inputs = np.empty((sizes[target], count), np.int32)
    for row in inputs:
        row[:] = rng.choice(choices, count, replace=False)
    if source == target:
        inputs += inputs >= np.arange(sizes[target])[:, None]  # step over the neuron itself
    return inputs


def draw_potentials(settings: Settings, realization: int) -> NDArray[np.float64]:
    """Initial membrane potentials in mV, uniform between rest and threshold."""
    rng = _stream(settings, realization, _POTENTIALS)
    return rng.random(network_size(settings)) * settings.neuron.threshold


def draw_frailty(settings: Settings, realization: int) -> NDArray[np.float64]:
    """Each neuron's quantile among the shares of lost inputs."""
    return _stream(settings, realization, _FRAILTY).random(network_size(settings))


def draw_death_order(settings: Settings, realization: int, population: str) -> NDArray[np.int64]:
    """Its neurons, numbered within it."""
    rng = _stream(settings, realization, _DEATH, "EI".index(population))
    return rng.permutation(population_sizes(settings)[population])


def draw_drive_targets(settings: Settings, realization: int, source: int) -> NDArray[np.int64]:
    """The distinct neurons that share one Poisson train, in random order."""
    rng = _stream(settings, realization, _DRIVE_TARGETS, source)
    return rng.choice(network_size(settings), settings.drive.targets, replace=False)


def draw_drive(settings: Settings, realization: int, duration: float) -> Spikes:
    """The Poisson trains, with sources numbered from 0. A longer run extends a shorter one."""
    trains = [
        _poisson_train(
            _stream(settings, realization, _DRIVE_TIMES, source), settings.drive.rate, duration
        )
        for source in range(settings.drive.sources)
    ]
    sources = np.repeat(np.arange(len(trains)), [len(train) for train in trains])
    return Spikes.from_unordered(np.concatenate(trains), sources)


def _poisson_train(rng: np.random.Generator, rate: float, duration: float) -> NDArray[np.float64]:
    blocks = [np.zeros(1)]
    while rate > 0 and blocks[-1][-1] <= duration:
        intervals = rng.exponential(MS_PER_S / rate, _INTERVALS_PER_DRAW)
        blocks.append(blocks[-1][-1] + np.cumsum(intervals))
    times = np.concatenate(blocks)[1:]
    return times[times <= duration]
