"""A network as a value: its neurons, synapses and input, with nothing random left to draw.

Damage, changes and compensation turn a network into a *variant* of it, which shares its synapses.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from synloss.model.circuit import Circuit, NeuronModel, Pathway, Population
from synloss.model.connections import Connections, Mask, Neurons
from synloss.model.spikes import Spikes
from synloss.settings.names import MS_PER_S, ends_of

Floats = NDArray[np.float64]
Result = TypeVar("Result")
NOBODY = -1


class SynapseList(NamedTuple):
    """Synapses one by one. Senders are the neurons, and after them the sources of the drive."""

    senders: NDArray[np.int64]
    targets: Neurons
    weights: Floats  # mV
    delays: Floats  # ms


@dataclass(frozen=True)
class Projection:
    """A group of synapses. The weight of one, its PSP's peak, is strength × relative × factor."""

    connections: Connections
    strength: float | Floats  # mV: J times the homeostatic factor; for all, or by target neuron
    relative: float = 1.0  # 1 for excitation, and −g for inhibition

    def weights(self) -> Any:
        """Return the weights in mV: one number if all are equal, otherwise one for each synapse."""
        by_target = isinstance(self.strength, np.ndarray)
        strength = np.take(self.strength, self.connections.targets) if by_target else self.strength
        return np.multiply(strength * self.relative, self.connections.factors, dtype=float)


@dataclass(frozen=True)
class Input:
    """Spike trains from outside the network. Their sources are numbered from 0."""

    source_count: int
    spikes: Spikes  # at the times of sending
    projection: Projection
    # The targets of source 0 in random order, from which a twin may pick one to perturb.
    first_targets: Neurons = field(default_factory=lambda: np.empty(0, np.int32))

    @property
    def delay(self) -> float:
        """Return the delay in ms, which all its synapses have."""
        return self.projection.connections.delay


@dataclass(frozen=True)
class Background:
    """A Poisson spike train of its own for each neuron. Engines draw it as they go."""

    rate: float  # spikes/s of each train. If a circuit's differ, this is their mean.
    start: float  # ms: when spikes begin to arrive, one synaptic delay after time 0
    receivers: Neurons  # by train: the neuron that gets it, or NOBODY
    seed: np.random.SeedSequence

    @property
    def spikes_per_ms(self) -> float:
        """Return the mean rate of all trains together."""
        return self.rate * len(self.receivers) / MS_PER_S


@dataclass(frozen=True)
class Network:
    """One draw of a circuit: all that an engine needs for one run."""

    circuit: Circuit
    projections: Mapping[Pathway, Projection]
    drive: Input
    potentials: Floats  # mV at time 0, by neuron
    thresholds: Floats  # mV, by neuron
    alive: Mask  # by neuron; the dead have no synapses, so they never fire
    duration: float  # ms
    resolution: float  # ms, for engines that take steps
    background: Background | None = None
    weight: float = 1.0  # mV: J, the weight of an ordinary excitatory synapse before homeostasis
    in_nest_units: bool = False  # whether the weights are NEST's, such as pA, and not PSP peaks
    shared: dict[Hashable, Any] = field(default_factory=dict, repr=False)  # see `once`

    def once(self, key: Hashable, make: Callable[[], Result]) -> Result:
        """Return what `make` gives. It is called once for this network and all its variants.

        `key` must hold all that the result depends on, such as the drawn connections.
        """
        if key not in self.shared:
            self.shared[key] = make()
        return self.shared[key]

    @property
    def size(self) -> int:
        return len(self.potentials)

    @property
    def size_exc(self) -> int:
        return self.circuit.size_exc

    @property
    def populations(self) -> Mapping[str, Population]:
        return self.circuit.populations

    @property
    def neuron(self) -> NeuronModel:
        """Return the kind of the first neuron, for methods that need all to be the same."""
        return next(iter(self.populations.values())).neuron

    @property
    def delay(self) -> float:
        """Return the delay in ms between neurons. It makes sense only if all have the same."""
        return self.delays()[0]

    def delays(self) -> list[float]:
        """Return the extreme delays in ms of each projection before any loss, the drive's last."""
        every = (projection.connections for projection, _ in self.all_projections())
        return [delay for wired in every for delay in wired.extreme_delays] or [self.drive.delay]

    def drive_at(self, delay: float) -> Spikes:
        """Return when the drive's spikes would have to be sent if they took `delay` ms.

        The exact method knows one delay only, and a user's wiring may have another than the drive.
        """
        return Spikes(self.drive.spikes.time + (self.drive.delay - delay), self.drive.spikes.neuron)

    def with_weight(self, weight: float) -> Network:
        """Return the network with the reference weight J, in mV, in all recurrent projections."""
        changed = {
            pathway: Projection(projection.connections, weight, projection.relative)
            for pathway, projection in self.projections.items()
        }
        return replace(self, projections=changed, weight=weight)

    def all_projections(self) -> Iterator[tuple[Projection, int]]:
        """Yield each projection, the drive's too, with the offset from its sources to senders."""
        yield from ((projection, 0) for projection in self.projections.values())
        yield self.drive.projection, self.size

    def synapse_count(self) -> int:
        """Return the number of all synapses, the drive's too."""
        return sum(len(projection.connections) for projection, _ in self.all_projections())

    def synapse_blocks(self) -> Iterator[SynapseList]:
        """Yield the synapses of each projection, and of the drive."""
        for projection, offset in self.all_projections():
            wired = projection.connections
            ends = wired.sources + np.int64(offset), wired.targets
            yield SynapseList(*np.broadcast_arrays(*ends, projection.weights(), wired.delays()))

    def synapses(self) -> SynapseList:
        """Return all synapses, by sender."""
        every = SynapseList(*map(np.concatenate, zip(*self.synapse_blocks(), strict=True)))
        order = np.argsort(every.senders << 32 | every.targets, kind="stable")
        return SynapseList._make(column[order] for column in every)

    def contact_areas(self, pathway: Pathway) -> np.ndarray:
        """Return each neuron's summed weight in a projection, in units of its mean weight."""
        wired = self.projections[pathway].connections
        if np.ndim(wired.factors):
            return np.bincount(wired.targets, wired.factors, self.size)
        return wired.degrees * wired.factors

    def mean_in_degree(self, name: str) -> float | None:
        """Return the mean over the living targets of, say, EE. It is an int if all agree."""
        parts = (self.projections[ends].connections.degrees for ends in self.circuit.pathways(name))
        degrees = sum(parts, np.zeros(self.size, int))
        living = degrees[self.alive & self.circuit.mask(ends_of(name)[1])]
        if not len(living):
            return None
        return int(living[0]) if np.ptp(living) == 0 else float(living.mean())
