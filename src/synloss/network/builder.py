"""From settings to networks: drawn, then damaged, then compensated."""

from dataclasses import replace

import numpy as np

from synloss.network.compensation import Scale, compensate, scaled_parts
from synloss.network.damage import damage
from synloss.network.network import Connections, Input, Network, NeuronModel, Population, Projection
from synloss.network.realization import Realization
from synloss.network.spikes import Spikes
from synloss.network.weights import relative_weight
from synloss.settings.names import PROJECTIONS
from synloss.settings.schema import Settings
from synloss.settings.sizes import in_degree, members, network_size, population_sizes


class NetworkBuilder:
    """Builds the networks of one realization after one loss, for any weight and factor.

    Drawing the wiring takes longer than a short run, so that is done once for all of them.
    """

    def __init__(self, settings: Settings, realization: int, loss: float, duration: float) -> None:
        self.settings, random = settings, Realization(settings, realization)
        self.intact = _drawn(outline(settings), random, duration)
        self.damaged = damage(self.intact, random, loss)

    def build(self, weight: float, scale: Scale = 1.0) -> Network:
        """Return the damaged network at the weight J in mV, with a homeostatic factor."""
        parts = scaled_parts(self.settings, scale)
        return compensate(self.damaged.with_weight(weight), parts, scale)


def outline(settings: Settings) -> Network:
    """Return the intact network before anything is drawn. It has its sizes, weights and delays.

    That takes no time, and is enough to ask an engine whether it could run the network.
    """

    def undrawn(count: int, strength: float, relative: float) -> Projection:
        nobody = np.broadcast_to(np.int32(0), count)  # takes no memory
        return Projection(Connections(nobody, nobody), strength, relative, settings.network.delay)

    neuron, size = NeuronModel(**vars(settings.neuron)), network_size(settings)
    drive = settings.drive
    counts = {p: population_sizes(settings)[p[0]] * in_degree(settings, p) for p in PROJECTIONS}
    driving = undrawn(drive.sources * drive.targets, drive.weight, 1.0)
    return Network(
        populations={name: Population(neuron, members(settings, name)) for name in "EI"},
        projections={p: undrawn(counts[p], 1.0, relative_weight(settings, p)) for p in PROJECTIONS},
        drive=Input(drive.sources, Spikes.joined([]), driving),
        potentials=np.zeros(size),
        thresholds=np.full(size, neuron.threshold),
        alive=np.ones(size, bool),
        duration=0.0,
        resolution=settings.simulation.resolution,
    )


def _drawn(network: Network, random: Realization, duration: float) -> Network:
    """Return an outline with all its random parts filled in."""
    driving = replace(network.drive.projection, connections=random.drive_connections())
    return replace(
        network,
        projections={
            name: replace(one, connections=random.connections(name))
            for name, one in network.projections.items()
        },
        drive=replace(network.drive, spikes=random.drive_spikes(duration), projection=driving),
        potentials=random.initial_levels() * network.thresholds,
        duration=duration,
    )
