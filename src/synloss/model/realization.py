"""A realization: one random network of a study, drawn once."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from synloss.model import drawing
from synloss.model.circuit import Pathway, SharedDrive
from synloss.model.circuits import circuit_of
from synloss.model.connections import Connections
from synloss.model.network import Background, Input, Network, Projection
from synloss.model.spikes import Spikes
from synloss.model.steps import short_steps, whole_steps
from synloss.model.stimulus import Stimulus, own_spikes, pulses, with_stimulus
from synloss.model.streams import Purpose, Streams
from synloss.model.user_input import user_connections
from synloss.settings import Settings

_NO_DRIVE = SharedDrive(sources=1, rate=0.0, weight=0.0, targets=0)
_DELAY_REACH = 5  # standard deviations within which an outline takes random delays to lie

StimulusMaker = Callable[["Realization", float], Stimulus | None]  # for a run of so many ms


class Realization:
    """Draws the synapses when they are first needed. All its networks then share them."""

    def __init__(self, settings: Settings, number: int) -> None:
        self.settings, self.circuit = settings, circuit_of(settings)
        self.streams, self._drive = Streams(settings.seed, number), self.circuit.drive or _NO_DRIVE
        self._intact: dict[tuple[float, StimulusMaker | None], Network] = {}

    def intact(self, duration: float, stimulus: StimulusMaker | None = None) -> Network:
        """Return the intact network at J = 1 mV, with its input for a run of `duration` ms."""
        if (duration, stimulus) not in self._intact:
            spikes = drawing.drive_spikes(self._drive, duration, self.streams)
            drive = replace(self._drawn.drive, spikes=spikes)
            added = [*self.stimuli(duration).values(), stimulus and stimulus(self, duration)]
            network = replace(self._drawn, drive=drive, duration=duration)
            for part in filter(None, added):
                network = with_stimulus(network, part)
            self._intact[duration, stimulus] = network
        return self._intact[duration, stimulus]

    def stimuli(self, duration: float) -> dict[str, Stimulus]:
        """Return by name what the section `stimulus` adds to a run of `duration` ms."""
        made = {
            "pulses": pulses(self.settings, self.circuit, duration),
            "own_spikes": own_spikes(self.settings, self.circuit, self.streams, duration),
        }
        return {name: stimulus for name, stimulus in made.items() if stimulus}

    def with_fresh_input(self, network: Network, window: tuple[int, ...]) -> Network:
        """Return the network with the drive and the background of the run that `window` names.

        A stimulus stays as it is.
        """
        streams, old = self.streams._replace(window=window), network.drive.spikes
        spikes = drawing.drive_spikes(self._drive, network.duration, streams)
        if (is_stimulus := old.neuron >= self._drive.sources).any():
            spikes = spikes.merged(Spikes(old.time[is_stimulus], old.neuron[is_stimulus]))
        if background := network.background:
            background = replace(background, seed=streams.sequence(Purpose.BACKGROUND))
        return replace(network, drive=replace(network.drive, spikes=spikes), background=background)

    def outline(self) -> Network:
        """Return the intact network with its sizes, neurons and range of delays, but no input.

        That is enough to ask an engine whether it could run the network, and takes no time, as
        nothing is drawn. Only a user's wiring is.
        """
        if self.circuit.wiring:
            return self._drawn
        step, connections = self.settings.simulation.resolution, {}
        for pathway, rule in self.circuit.rules.items():
            count = self.circuit.synapse_count(pathway)
            connections[pathway] = self._placeholder(count, rule.delay)
            if reach := rule.delay_spread + _DELAY_REACH * rule.delay_sd:
                extremes = np.maximum(rule.delay + np.array([-reach, reach]), step)
                connections[pathway].delay = step
                connections[pathway].steps = short_steps(extremes, step)
        count = self._drive.sources * self._drive.targets
        return self._network(connections, self._placeholder(count, self.circuit.input_delay))

    @cached_property
    def _drawn(self) -> Network:
        """The intact network without input spikes."""
        circuit, streams, step = self.circuit, self.streams, self.settings.simulation.resolution
        if circuit.wiring:
            pairs = user_connections(self.settings, circuit, streams)
        else:
            pairs = {
                pathway: drawing.drawn_pairs(circuit, pathway, streams, self._on_grid(rule.delay))
                for pathway, rule in circuit.rules.items()
            }
        connections = {
            pathway: drawing.with_spread(pairs[pathway], rule, streams, step)
            for pathway, rule in circuit.rules.items()
        }
        targets = drawing.drive_targets(self._drive, circuit.size, streams)
        sources = np.arange(self._drive.sources).repeat(self._drive.targets)
        driving = Connections.of_pairs(sources, targets.ravel(), circuit.size, circuit.input_delay)
        network = self._network(connections, driving)
        levels = streams.generator(Purpose.POTENTIALS).random(circuit.size)
        drive = replace(network.drive, first_targets=targets[0])
        return replace(network, potentials=levels * network.thresholds, drive=drive)

    def _network(self, connections: dict[Pathway, Connections], driving: Connections) -> Network:
        """Return the network with these synapses, and all neurons at rest."""
        circuit, background = self.circuit, None
        if rate := circuit.background_rate:
            receivers = np.arange(circuit.size, dtype=np.int32)
            seed = self.streams.sequence(Purpose.BACKGROUND)
            background = Background(rate, circuit.input_delay, receivers, seed)
        driven = Projection(driving, self._drive.weight)
        return Network(
            circuit=circuit,
            projections={
                pathway: Projection(connections[pathway], 1.0, rule.relative)
                for pathway, rule in circuit.rules.items()
            },
            drive=Input(self._drive.sources, Spikes.joined([]), driven),
            potentials=np.zeros(circuit.size),
            thresholds=circuit.by_neuron(p.neuron.threshold for p in circuit.populations.values()),
            alive=np.ones(circuit.size, bool),
            duration=0.0,
            resolution=self.settings.simulation.resolution,
            background=background,
        )

    def _placeholder(self, count: int, delay: float) -> Connections:
        """Return `count` synapses from neuron 0 onto itself, which take no memory."""
        nobody = np.broadcast_to(np.int32(0), count)
        return Connections(nobody, np.array([count]), self._on_grid(delay))

    def _on_grid(self, delay: float) -> float:
        step = self.settings.simulation.resolution
        return round(float(whole_steps(delay, step)) * step, 9)
