"""The synapses of one projection as they were drawn, and what a loss leaves of them.

Synapses come target by target, and a target keeps its first ones longest. So a loss is just a
number for each target, and all variants of a network share the drawn synapses.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Neurons = NDArray[np.int32]
Counts = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Connections:
    """Who connects to whom, with which delay, and with which factor on the projection's weight."""

    def __init__(
        self, sources: Neurons, degrees: Counts, delay: float, steps: Any = 1, factors: Any = 1.0
    ) -> None:
        """`degrees` has the number of synapses for each neuron of the network.

        A synapse's delay is its `steps` times `delay` ms, which mostly fits into one byte.
        `steps` and `factors` are each one number for all synapses, or an array by synapse.
        """
        self.sources, self.degrees = sources, degrees
        self.delay, self.steps, self.factors = delay, steps, factors
        # By neuron: how many of its `drawn` synapses it keeps, even from sources that are dead.
        self.kept = degrees
        self.living: Mask | None = None  # by source: whether it lives; None if all do

    @classmethod
    def of_pairs(
        cls, sources: Any, targets: Any, size: int, delay: float, steps: Any = 1, factors: Any = 1.0
    ) -> Connections:
        """Return synapses that are given in any order, in a network of `size` neurons."""
        order, degrees = np.argsort(targets, kind="stable"), np.bincount(targets, minlength=size)
        sources = np.asarray(sources, np.int32)
        return cls(sources, degrees, delay, steps, factors).taken(order, degrees)

    def __len__(self) -> int:
        return int(self.degrees.sum())

    @property
    def drawn(self) -> Connections:
        """The synapses before any loss."""
        return self

    @property
    def targets(self) -> Neurons:
        return np.arange(len(self.degrees), dtype=np.int32).repeat(self.degrees)

    def delays(self) -> Any:
        """Return the delays in ms: one number if all are equal, otherwise one for each synapse."""
        return np.round(self.delay * self.steps, 9) if np.ndim(self.steps) else self.delay

    @cached_property
    def extreme_delays(self) -> list[float]:
        """The shortest and the longest delay in ms before any loss; neither if it has no delay."""
        if not np.ndim(steps := self.drawn.steps):
            return [self.delay, self.delay]
        return [round(self.delay * int(end(steps)), 9) for end in (np.min, np.max) if len(steps)]

    def taken(self, chosen: np.ndarray, degrees: Counts) -> Connections:
        """Return a copy of the synapses that an index or a mask chooses. They have `degrees`."""
        steps, factors = (_taken(values, chosen) for values in (self.steps, self.factors))
        return Connections(self.sources[chosen], degrees, self.delay, steps, factors)


class Remaining(Connections):
    """What a loss leaves of drawn synapses. They are listed only when somebody asks for them.

    Two are equal if they leave the same synapses of one draw. Engines then sort them only once.
    """

    def __init__(self, drawn: Connections, kept: Counts, living: Mask | None = None) -> None:
        self._drawn, self.kept, self.living, self.delay = drawn, kept, living, drawn.delay
        self._identity = drawn, kept.tobytes(), None if living is None else living.tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Remaining) and other._identity == self._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    drawn = property(lambda self: self._drawn)
    extreme_delays = property(lambda self: self._drawn.extreme_delays)
    sources = cached_property(lambda self: self._drawn.sources[self._present])
    steps = cached_property(lambda self: _taken(self._drawn.steps, self._present))
    factors = cached_property(lambda self: _taken(self._drawn.factors, self._present))

    @cached_property
    def degrees(self) -> Counts:  # type: ignore[override]
        if self.living is None:
            return self.kept
        return np.bincount(self._drawn.targets[self._present], minlength=len(self.kept))

    @cached_property
    def _present(self) -> Mask:
        """By drawn synapse: whether it is left."""
        stretches = np.c_[self.kept, self._drawn.degrees - self.kept].ravel()
        present = np.tile([True, False], len(self.kept)).repeat(stretches)
        return present if self.living is None else present & self.living[self._drawn.sources]


def _taken(values: Any, chosen: np.ndarray) -> Any:
    return values[chosen] if np.ndim(values) else values
