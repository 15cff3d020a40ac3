"""Builds a network in NEST, and runs it."""

import hashlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from synloss.engines.nest import background, neurons
from synloss.engines.nest.library import nest, reset_kernel, simulate
from synloss.model.circuit import NeuronModel
from synloss.model.needs import has_known_background
from synloss.model.network import Floats, Network
from synloss.model.spikes import Piece, Spikes
from synloss.model.weights import reference_peaks

_SYNAPSES_PER_CALL = 1_000_000  # bounds the memory of Connect's arguments
_VARIABLES = ["V_m", "I_syn_ex", "I_syn_in"]


def pieces(network: Network, stride: float, with_states: bool) -> Iterator[Piece]:
    """Yield the spikes piece by piece. NEST has one kernel, so a second run ends the first.

    There are no states where NEST may hold more of them than it shows.
    """
    nodes, hand_over = build(network), None
    state = StateReader(network, nodes) if with_states and is_readable(network) else None
    if noise := network.background:
        weights = network.circuit.background_weights()
        weights /= network.circuit.by_neuron(_peaks_per_weight(network)[-1])
        if has_known_background(network):
            hand_over = background.connect_trains(network, noise, weights)
            stride = min(stride, background.LONGEST_PIECE)
        else:
            background.connect_generators(network, noise, weights * network.alive)
    # NEST exchanges spikes once per shortest delay, so pieces are whole multiples of that.
    # Its generators draw as often, so the recorder keeps that of the intact network in use.
    delay = min(network.delays())
    recorder = nest.Create("spike_recorder")
    nest.Connect(nodes, recorder, syn_spec={"delay": delay})
    whole, per_piece = (math.ceil(time / delay) for time in (network.duration, stride))
    for done in range(0, whole, per_piece):
        count = min(per_piece, whole - done)
        end = (done + count) * delay
        if hand_over:
            hand_over(end)
        simulate(round(count * delay, 6))
        times, senders = (np.asarray(recorder.events[name]) for name in ("times", "senders"))
        recorder.n_events = 0
        living = network.alive[senders.astype(int) - 1]  # some models fire without any input
        spikes = Spikes.from_unordered(times[living], senders[living] - 1)
        yield Piece(spikes, end, state.digest(end) if state else "")


def build(network: Network) -> Any:
    """Create the network, but for its background, in a fresh kernel, and return its neurons.

    Sender s is node s + 1.
    """
    # These use the kernel too, so they come first.
    per_weight, populations = _peaks_per_weight(network), network.populations.values()
    resting = [neurons.resting_state(p.neuron, network.resolution) for p in populations]
    reset_kernel(network.resolution)
    nodes = nest.NodeCollection()
    for population, state in zip(populations, resting, strict=True):
        starts = np.c_[network.potentials, network.thresholds][population.members].tolist()
        if starts:
            created = nest.Create(population.neuron.model, len(starts))
            created.set([neurons.parameters(population.neuron, *start) | state for start in starts])
            nodes += created
    count = network.drive.source_count
    generators = nest.Create("spike_generator", count, {"precise_times": True})
    for generator, train in zip(generators, network.drive.spikes.trains(count), strict=True):
        if len(train):
            generator.spike_times = train
    _connect(network, per_weight)
    return nodes


def _connect(network: Network, per_weight: Floats) -> None:
    ends = [population.members.stop for population in network.populations.values()]
    for block in network.synapse_blocks():
        for start in range(0, len(block[0]), _SYNAPSES_PER_CALL):
            senders, targets, peaks, delays = (part[start:][:_SYNAPSES_PER_CALL] for part in block)
            origin, onto = (np.searchsorted(ends, side, "right") for side in (senders, targets))
            origin += (origin == len(ends)) & (peaks < 0)  # an inhibitory stimulus
            values = {"weight": peaks / per_weight[origin, onto], "delay": np.array(delays)}
            nest.Connect(senders + 1, targets.astype(np.int64) + 1, "one_to_one", values)


def _peaks_per_weight(network: Network) -> Floats:
    """Return mV of PSP per unit of NEST's weight, by [kind of sender, target population].

    The kinds are those of `reference_peaks`. Stronger and weaker synapses, as after homeostasis,
    have a current or conductance in proportion.
    """

    def converted(neuron: NeuronModel, peak: float) -> float:
        step = network.resolution
        return 1.0 if network.in_nest_units else neurons.peak_per_weight(neuron.nominal, peak, step)

    peaks = ((p.neuron, reference_peaks(network, name)) for name, p in network.populations.items())
    return np.transpose([[converted(neuron, peak) for peak in own] for neuron, own in peaks])


def is_readable(network: Network) -> bool:
    """Return whether `StateReader` sees all that decides a network's future, besides its drive."""
    return not network.background and all(kind.is_papers for kind in network.circuit.neurons())


class StateReader:
    """The state is the neurons' variables, and the spikes in flight or of refractory neurons."""

    def __init__(self, network: Network, nodes: Any) -> None:
        # Steps and offsets, as NEST holds them. A time in ms would lose the offset's last bits.
        self._nodes, self._recorder = nodes, nest.Create("spike_recorder", {"time_in_steps": True})
        delay, neurons = network.drive.delay, network.circuit.neurons()
        nest.Connect(nodes, self._recorder, syn_spec={"delay": delay})
        self._memory = max(*network.delays(), *(neuron.tau_ref for neuron in neurons))
        self._step, self._recent = network.resolution, np.empty((0, 3))

    def digest(self, time: float) -> str:
        """Return the hash at `time`, in ms, which is where the simulation has just stopped."""
        events, self._recorder.n_events = self._recorder.events, 0
        spikes = np.column_stack([events[name] for name in ("times", "senders", "offsets")])
        spikes = np.vstack([self._recent, spikes])
        self._recent = spikes[(spikes[:, 0] + 1) * self._step >= time - self._memory]
        variables = self._nodes.get(_VARIABLES)
        parts = [np.array(time), self._recent, *(np.array(variables[name]) for name in _VARIABLES)]
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()[:16]
