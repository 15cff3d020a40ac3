"""The arrays on which the kernel works, and how a network fills them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.engines.compiling.arguments import aligned_zeros
from synloss.engines.stepping import background, synapses
from synloss.engines.stepping.background import Words
from synloss.engines.stepping.neurons import by_place, first_places, peaks_per_weight, propagators
from synloss.engines.stepping.synapses import Integers, Singles, Synapses
from synloss.model.network import Floats, Network
from synloss.model.steps import steps_up

_INBOX = 1024  # inputs; few enough to stay in the processor's nearest cache
_RARE = 2e-4  # the chance of a count of the background that needs a further look


class ByPopulation(NamedTuple):
    first_place: Integers  # and lastly the number of all places
    propagators: Floats  # by population, a row of `Propagators`
    noise_weight: Floats  # of a spike of the background; 0 if it has none
    least_count: Integers  # this and `levels` are the background's `Poisson`
    levels: Words
    usual_levels: Integers  # how many of them suffice but for rare counts
    noise_from: int  # the background's first step


class Neurons(NamedTuple):
    """All but the currents are by place."""

    potential: Floats  # mV; minus infinity while it is refractory, and in the dead
    currents: Floats  # by slot
    threshold: Floats  # mV
    reset: Floats  # mV
    refractory: Integers  # steps
    number: Words  # in the network


class Queue(NamedTuple):
    """Things that are each due in some step."""

    length: Integers  # one number: how many there are
    item: Integers
    due: Integers


class StepSpikes(NamedTuple):
    step: Integers  # the time in steps
    sender: NDArray[np.int32]


class Inbox(NamedTuple):
    """Room for inputs that are about to be added to the currents."""

    slots: NDArray[np.unsignedinteger]
    weights: Singles


class SteppedRun(NamedTuple):
    populations: ByPopulation
    neurons: Neurons
    refractory: Queue  # of places, each due in its first free step
    recurrent: Synapses
    travelling: Queue  # of the next bundle that each spike reaches
    driving: Synapses  # these two are the same for the drive
    drive_travelling: Queue
    drive: StepSpikes
    record: StepSpikes
    counts: Words  # room for one population's background in one step
    inbox: Inbox


def lay_out(network: Network, recorded: int) -> SteppedRun:
    """Return a run at time 0. Its record takes `recorded` spikes, and those of one more step."""
    spikes, room = network.drive.spikes, recorded + int(first_places(network.circuit)[-1])
    return SteppedRun(
        _populations(network),
        _neurons(network),
        _empty_queue(network.size),
        recurrent := synapses.recurrent(network),
        _empty_queue(0),
        synapses.driving(network),
        _empty_queue(len(spikes)),
        StepSpikes(steps_up(spikes.time, network.resolution), spikes.arrays().neuron),
        StepSpikes(np.empty(room, np.int64), np.empty(room, np.int32)),
        aligned_zeros(room).view(np.uint32),
        Inbox(np.empty(_INBOX, recurrent.slots.dtype), np.empty(_INBOX, np.float32)),
    )


def with_room(run: SteppedRun) -> SteppedRun:
    """Return the run with room for as many further travelling spikes as its record takes."""
    count, *columns = run.travelling
    if (needed := int(count[0]) + len(run.record.step)) <= len(columns[0]):
        return run
    return run._replace(travelling=Queue(count, *(np.resize(x, 2 * needed) for x in columns)))


def noise_weights(network: Network) -> Floats:
    """Return the weight of a spike of the background for each neuron."""
    peaks = peaks_per_weight(network.circuit, network.resolution)[0]
    return (network.circuit.background_weights() / peaks).astype(np.float32).astype(float)


def _populations(network: Network) -> ByPopulation:
    populations, weights = network.populations.values(), noise_weights(network)
    least, levels = zip(*background.distributions(network), strict=True)
    most = max(map(len, levels))
    return ByPopulation(
        first_places(network.circuit),
        np.array([propagators(p.neuron, network.resolution) for p in populations]),
        np.array([weights[p.members.start] if p.background_rate else 0.0 for p in populations]),
        np.array(least),
        np.array([np.pad(row, (0, most - len(row)), "edge") for row in levels]),
        np.array([np.searchsorted(row, (1 - _RARE) * 2**32) for row in levels]),
        background.first_step(network),
    )


def _neurons(network: Network) -> Neurons:
    def aligned(values: Floats, spare: float) -> Floats:
        result = aligned_zeros(len(placed := by_place(circuit, values, spare)))
        result[:] = placed
        return result

    circuit, kinds = network.circuit, [p.neuron for p in network.populations.values()]
    refractory = circuit.by_neuron(round(kind.tau_ref / network.resolution) for kind in kinds)
    return Neurons(
        potential := aligned(np.where(network.alive, network.potentials, -np.inf), -np.inf),
        aligned_zeros(2 * len(potential)),
        aligned(network.thresholds, np.inf),
        by_place(circuit, circuit.by_neuron(float(kind.reset) for kind in kinds)),
        by_place(circuit, refractory),
        by_place(circuit, np.arange(network.size, dtype=np.uint32)),
    )


def _empty_queue(room: int) -> Queue:
    return Queue(np.zeros(1, np.int64), *np.empty((2, room), np.int64))
