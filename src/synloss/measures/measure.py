"""What a measure is, whether ours or the user's, and what it is given."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.builder import NetworkBuilder
from synloss.network.spikes import RecordedRun, Spikes, Twins
from synloss.settings.scenarios import Condition
from synloss.settings.schema import Settings


class Observation(NamedTuple):
    """One run as measures see it. Spikes are those of the living neurons, numbered from 0."""

    networks: NetworkBuilder
    condition: Condition
    run: RecordedRun
    spikes: Spikes
    twins: Twins
    intact_counts: NDArray[np.int64]  # spikes of every neuron in the same network without loss

    @property
    def settings(self) -> Settings:
        return self.networks.settings

    @property
    def duration(self) -> float:
        """Return the length of the run in ms."""
        return self.settings.simulation.duration

    def size(self, populations: str = "EI") -> int:
        """Return the number of living neurons in these populations."""
        network = self.networks.damaged
        return sum(int(network.alive[network.populations[p].members].sum()) for p in populations)


class Measure(NamedTuple):
    """Some columns of the runs table, and how to compute them."""

    # By column: its unit, "" for a pure number, or None for a label or count that is not averaged.
    columns: Mapping[str, str | None]
    needs: tuple[str, ...] = ()  # what it reads besides the run: keys of settings, or data files
    compute: Callable[[Observation], Mapping[str, Any]] | None = None  # None: a later stage does
