"""A drawn network: everything that an engine needs, and nothing random left to do."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from synloss.network.realization import draw_drive, draw_drive_targets, draw_inputs, draw_potentials
from synloss.network.spikes import Spikes
from synloss.network.weights import projection_weight
from synloss.settings.names import PROJECTIONS
from synloss.settings.sizes import in_degree, network_size, population_sizes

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
        self._synapses = _wire(settings, realization, loss)
        senders = [*population_sizes(settings).values(), settings.drive.sources]
        self._kinds = np.repeat(np.arange(3, dtype=np.uint32), senders)

    def network(self, weight: float, scale: float = 1.0) -> Network:
        settings = self._settings
        size, size_exc = len(self._potentials), settings.network.size_exc
        weights = np.full((3, size), float(settings.drive.weight))
        members = {"E": slice(0, size_exc), "I": slice(size_exc, size)}
        for name in PROJECTIONS:
            value = projection_weight(settings, name, weight, scale)
            weights["EI".index(name[1]), members[name[0]]] = value
        return Network(
            neuron=settings.neuron,
            delay=settings.network.delay,
            duration=self._duration,
            resolution=settings.simulation.resolution,
            size_exc=size_exc,
            potentials=self._potentials,
            synapses=self._synapses,
            kinds=self._kinds,
            weights=weights,
            thresholds=np.full(size, float(settings.neuron.threshold)),
            drive=self._drive,
        )


def _wire(settings: Settings, realization: int, loss: float) -> Synapses:
    size, size_exc = network_size(settings), settings.network.size_exc
    first_neuron = {"E": 0, "I": size_exc}
    senders: list[Indices] = []
    targets: list[Indices] = []
    for name in PROJECTIONS:
        kept = draw_inputs(settings, realization, name)[:, : in_degree(settings, name, loss)]
        rows = np.arange(len(kept), dtype=np.int32)
        senders.append(kept.ravel() + first_neuron[name[1]])
        targets.append(np.repeat(rows + first_neuron[name[0]], kept.shape[1]))
    for source in range(settings.drive.sources):
        targets.append(draw_drive_targets(settings, realization, source).astype(np.int32))
        senders.append(np.full_like(targets[-1], size + source))
    return Synapses.from_pairs(
        np.concatenate(senders), np.concatenate(targets), size + settings.drive.sources, size_exc
    )
