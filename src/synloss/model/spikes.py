"""Containers for spike times, which are in ms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

NS_PER_MS = 1e6


class SpikeArrays(NamedTuple):
    """Spikes as compiled functions take them: a tuple of two contiguous arrays."""

    time: NDArray[np.float64]  # ms
    neuron: NDArray[np.int32]  # for spikes of the drive: the source


@dataclass(frozen=True)
class Spikes:
    """All spikes of a population, in order of time."""

    time: NDArray[np.float64]  # ms
    neuron: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.time)

    @classmethod
    def from_unordered(cls, time: ArrayLike, neuron: ArrayLike) -> Spikes:
        """Return the spikes sorted by time, and at equal times by neuron."""
        time, neuron = np.asarray(time, np.float64), np.asarray(neuron, np.int32)
        order = np.lexsort((neuron, time))
        return cls(time[order], neuron[order])

    @classmethod
    def joined(cls, pieces: Iterable[Spikes]) -> Spikes:
        """Return the spikes of successive stretches of time, joined into one."""
        pieces = list(pieces) or [cls(np.empty(0), np.empty(0, np.int32))]
        if len(pieces) == 1:
            return pieces[0]
        times, neurons = [piece.time for piece in pieces], [piece.neuron for piece in pieces]
        return cls(np.concatenate(times), np.concatenate(neurons))

    @classmethod
    def from_nanoseconds(cls, time_ns: NDArray[np.int64], neuron: NDArray[np.int32]) -> Spikes:
        """Return spikes from times in whole ns, as files store them."""
        return cls(time_ns / NS_PER_MS, neuron)

    def merged(self, other: Spikes, first: int = 0) -> Spikes:
        """Return these spikes and the `other` ones, whose numbers then count from `first`."""
        neurons = np.append(self.neuron, other.neuron + first)
        return Spikes.from_unordered(np.append(self.time, other.time), neurons)

    def nanoseconds(self) -> NDArray[np.int64]:
        """Return the spike times, rounded to whole ns."""
        scaled = self.time * NS_PER_MS
        return np.rint(scaled, out=scaled).astype(np.int64)

    def until(self, time: float) -> Spikes:
        """Return the spikes up to and including `time`, in ms."""
        count = self.time.searchsorted(time, side="right")
        return Spikes(self.time[:count], self.neuron[:count])

    def after(self, time: float) -> Spikes:
        """Return the spikes after `time`, in ms, with their times counted from then."""
        if not time:
            return self
        later = self.without_first(len(self.until(time)))
        return Spikes(later.time - time, later.neuron)

    def without_first(self, count: int) -> Spikes:
        return Spikes(self.time[count:], self.neuron[count:])

    def arrays(self) -> SpikeArrays:
        """Return the spikes in the form that compiled functions take."""
        time = np.ascontiguousarray(self.time, np.float64)
        return SpikeArrays(time, np.ascontiguousarray(self.neuron, np.int32))

    def among(self, alive: NDArray[np.bool_]) -> Spikes:
        """Return the spikes with the living neurons renumbered from 0. The dead must have none."""
        if alive.all():
            return self
        return Spikes(self.time, (np.cumsum(alive, dtype=np.int32) - 1)[self.neuron])

    def counts(self, size: int) -> NDArray[np.int64]:
        """Return the spike count of each of `size` neurons."""
        return np.bincount(self.neuron, minlength=size)

    def stored(self) -> Spikes:
        """Return the spikes as they would come back from a file, with times rounded to 1 ns."""
        return Spikes.from_nanoseconds(self.nanoseconds(), self.neuron)

    def trains(self, size: int) -> list[NDArray[np.float64]]:
        """Return an array of spike times in ms for each of `size` neurons."""
        ends = np.cumsum(self.counts(size))
        return np.split(self.time[np.argsort(self.neuron, kind="stable")], ends[:-1])


class Piece(NamedTuple):
    """A stretch of a run, as an engine hands it on."""

    spikes: Spikes
    end: float  # ms
    # A digest of the network's state then, or "". Two runs with the same one go on alike, bit for
    # bit, if their further input is the same.
    state: str = ""


class RecordedRun(NamedTuple):
    """One run of a network, whether in memory or in a file."""

    weight: float  # J in mV
    notes: Mapping[str, Any]  # such as the homeostatic factor
    until: Callable[[float], Spikes]  # gives the spikes up to a time in ms

    def spikes(self) -> Spikes:
        return self.until(np.inf)


class Twins(NamedTuple):
    """The runs that the sensitivity compares: with and without a delay of one input spike."""

    perturbed: Spikes | None = None  # None if the run has no twin
    unperturbed: Spikes | None = None  # None if the main run serves as the unperturbed one
