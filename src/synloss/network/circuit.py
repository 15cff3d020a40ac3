"""A drawn network: everything that an engine needs, and nothing random left to do."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from synloss.network.compensation import THRESHOLD, Scale, factor_on
from synloss.network.damage import Mask, Remains, mean_in_degrees, members, remains
from synloss.network.realization import draw_drive, draw_drive_targets, draw_inputs, draw_potentials
from synloss.network.spikes import Spikes
from synloss.network.weights import projection_weight
from synloss.settings.names import PROJECTIONS
from synloss.settings.sizes import network_size, population_sizes

if TYPE_CHECKING:
    from synloss.settings.schema import Neuron, Settings

Indices = NDArray[np.integer]


@dataclass(frozen=True, eq=False)
class Synapses:
    """Synapses in bundles. Bundle 2s leads from sender s to E neurons, 2s + 1 to I neurons.

    The senders are the neurons, followed by the sources of the drive.
    """

    first: NDArray[np.uint32]  # bundle b is targets[first[b]:first[b + 1]]
    targets: NDArray[np.uint32]

    @classmethod
    def from_pairs(
        cls, senders: Indices, targets: Indices, sender_count: int, size_exc: int
    ) -> Synapses:
        bundles = 2 * senders.astype(np.int64) + (targets >= size_exc)
        ends = np.cumsum(np.bincount(bundles, minlength=2 * sender_count))
        ordered = np.sort(bundles << 32 | targets)
        return cls(np.append(0, ends).astype(np.uint32), ordered.astype(np.uint32))

    def senders(self) -> NDArray[np.int64]:
        """The sender of each synapse."""
        return np.repeat(np.arange(len(self.first) // 2), np.diff(self.first[::2]))


@dataclass(frozen=True)
class Network:
    neuron: Neuron
    delay: float  # ms
    duration: float  # ms
    resolution: float  # ms, for engines that step
    size_exc: int
    potentials: NDArray[np.float64]  # mV at time 0
    synapses: Synapses
    kinds: NDArray[np.uint32]  # of each sender; in a Circuit, E, I and drive are 0, 1 and 2
    weights: NDArray[np.float64]  # PSP peak in mV, by kind of sender and by target
    thresholds: NDArray[np.float64]  # mV, by neuron
    drive: Spikes  # times of sending, with sources numbered from 0
    alive: Mask  # by neuron; the dead have no synapses, so they never fire

    @property
    def size(self) -> int:
        return len(self.potentials)

    @property
    def source_count(self) -> int:
        return len(self.kinds) - self.size


class Circuit:
    """One realization after a given loss. Wiring is dear, so all weights share it."""

    def __init__(self, settings: Settings, realization: int, loss: float, duration: float) -> None:
        self._settings = settings
        self._duration = duration
        self._potentials = draw_potentials(settings, realization)
        self._drive = draw_drive(settings, realization, duration)
        left = remains(settings, realization, loss)
        self.alive, self._synapses = left.alive, _wire(settings, realization, left)
        self.in_degrees = mean_in_degrees(settings, left)
        senders = [*population_sizes(settings).values(), settings.drive.sources]
        self._kinds = np.repeat(np.arange(3, dtype=np.uint32), senders)

    def network(self, weight: float, scale: Scale = 1.0) -> Network:
        settings, size = self._settings, len(self._potentials)
        weights = np.full((3, size), float(settings.drive.weight))
        for name in PROJECTIONS:
            value = projection_weight(settings, name, weight, scale)
            weights["EI".index(name[1]), members(settings, name[0])] = value
        divisors = np.ones(size)
        divisors[members(settings, "E")] = factor_on(settings, THRESHOLD, scale)
        return Network(
            neuron=settings.neuron,
            delay=settings.network.delay,
            duration=self._duration,
            resolution=settings.simulation.resolution,
            size_exc=settings.network.size_exc,
            potentials=self._potentials / divisors,  # between rest and a neuron's own threshold
            synapses=self._synapses,
            kinds=self._kinds,
            weights=weights,
            thresholds=settings.neuron.threshold / divisors,
            drive=self._drive,
            alive=self.alive,
        )


def _wire(settings: Settings, realization: int, left: Remains) -> Synapses:
    size, size_exc = network_size(settings), settings.network.size_exc
    senders: list[Indices] = []
    targets: list[Indices] = []
    for name, kept in left.kept.items():
        first_target, first_sender = (members(settings, one).start for one in name)
        senders.append(draw_inputs(settings, realization, name)[kept] + first_sender)
        rows = np.arange(len(kept), dtype=np.int32)
        targets.append(np.repeat(rows + first_target, kept.sum(axis=1)))
    for source in range(settings.drive.sources):
        drawn = draw_drive_targets(settings, realization, source).astype(np.int32)
        targets.append(drawn[left.alive[drawn]])
        senders.append(np.full_like(targets[-1], size + source))
    return Synapses.from_pairs(
        np.concatenate(senders), np.concatenate(targets), size + settings.drive.sources, size_exc
    )
