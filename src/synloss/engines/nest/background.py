"""Gives each neuron in NEST its own Poisson train."""

from collections.abc import Callable
from typing import Any

import numpy as np

from synloss.engines.background import Arrivals
from synloss.engines.nest.library import nest
from synloss.model.network import Background, Floats, Network
from synloss.model.spikes import Spikes
from synloss.settings.neuron_models import has_precise_times

LONGEST_PIECE = 200.0  # ms for which NEST holds our trains at a time


def connect_generators(network: Network, background: Background, weights: Floats) -> None:
    """Let NEST draw the trains. `weights` are in NEST's units, by neuron."""
    nest.rng_seed = int(background.seed.generate_state(1)[0] >> 1) + 1
    for population in (p for p in network.populations.values() if p.background_rate):
        precise = has_precise_times(population.neuron.model)
        generator = nest.Create("poisson_generator" + ("_ps" if precise else ""))
        generator.rate = population.background_rate
        # The dead stay connected, as the trains depend on the number of targets.
        nodes = np.arange(network.size)[population.members] + 1
        _connect(network, np.full(len(nodes), generator.global_id), nodes, weights[nodes - 1])


def connect_trains(
    network: Network, background: Background, weights: Floats
) -> Callable[[float], None]:
    """Give NEST the very trains that the fast engine gets.

    Return a function that hands over the spikes up to a time in ms. Call it before simulating.
    """
    generators = nest.Create("spike_generator", network.size, {"precise_times": True})
    _connect(network, np.array(generators.tolist()), np.arange(network.size) + 1, weights)
    delay, margin = network.drive.delay, network.resolution
    arrivals, handed = Arrivals(background), Spikes.joined([])

    def hand_over(until: float) -> None:
        # Pieces overlap, so that rounding loses no spike at a border. NEST skips past ones.
        nonlocal handed
        past = handed.until(nest.biological_time + delay - margin)
        new = arrivals.until(until + delay + margin)
        handed = Spikes.joined([handed.without_first(len(past)), new])
        trains = Spikes(handed.time - delay, handed.neuron).trains(network.size)
        generators.set([{"spike_times": train} for train in trains])

    return hand_over


def _connect(network: Network, senders: Any, targets: Any, weights: Floats) -> None:
    delays = np.full(len(targets), network.drive.delay)
    nest.Connect(senders, targets, "one_to_one", {"weight": weights, "delay": delays})
