"""The twin of a run: the same network and input, but for one spike of the drive that comes late."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from synloss import engines
from synloss.engines import Ceiling
from synloss.engines.arithmetic import arithmetic_fingerprint
from synloss.model.builder import NetworkBuilder
from synloss.model.compensation import from_notes
from synloss.model.connections import Connections
from synloss.model.network import Floats, Network
from synloss.model.spikes import RecordedRun, Spikes, Twins
from synloss.model.stimulus import Stimulus, with_stimulus
from synloss.settings import Perturbation, Settings


def twin_runs(
    builder: NetworkBuilder, runs: Iterable[RecordedRun]
) -> Iterator[tuple[float, Twins]]:
    """Yield the weight and the twins of each stored main run."""
    for run in runs:
        network = builder.build(run.weight, from_notes(run.notes))
        yield run.weight, run_twin(builder.settings, network, run)


def run_twin(
    settings: Settings, network: Network, main: RecordedRun, later: float = 0, most: float = np.inf
) -> Twins:
    """Return the perturbed run, and an unperturbed one too if the main run cannot serve as that.

    It cannot if it was rounded differently, as on another kind of machine: in a chaotic network
    that alone would make the two runs differ. The perturbation comes `later` ms after its time.
    There are no twins if the E neurons of either fire `most` spikes.
    """
    twin = perturb(network, settings.perturbation, later)
    if twin is None:
        return Twins()
    partner, drive = network, network.drive.spikes
    if settings.perturbation.scope == "neuron" and network.circuit.drive:
        partner = _with_private_train(network, drive.time[drive.neuron == 0])  # to round alike
    onset = settings.perturbation.time + later
    alike = partner is network and main.notes["arithmetic"] == arithmetic_fingerprint()

    def whole(chosen: Network) -> Spikes | None:
        spikes, stopped_at = engines.run_up_to(settings.engine, chosen, Ceiling(most, ["E"]))
        return None if stopped_at else spikes

    spikes: Spikes | None
    if states := main.notes.get("states") if alike else None:
        spikes, count = _run_until_rejoined(settings.engine, twin, network, states)
    else:
        spikes, count = whole(twin), None
    if spikes is None:
        return Twins()
    if alike and np.array_equal(spikes.until(onset).nanoseconds(), main.until(onset).nanoseconds()):
        rest = [] if count is None else [main.spikes().without_first(count)]
        return Twins(Spikes.joined([spikes, *rest]), None)
    pair = Twins(spikes if count is None else whole(twin), whole(partner))
    return Twins() if pair.unperturbed is None else pair


def perturb(network: Network, perturbation: Perturbation, later: float = 0.0) -> Network | None:
    """Return the twin's network, in which one spike of source 0 comes late.

    If that source has no spike left that arrives in time, a network with a background gets one
    extra spike from it. Any other network then has no twin, and the result is None. Nor has one
    in which that source reaches no neuron with any weight. In a circuit without a drive, one neuron
    is made to fire.
    """
    onset = perturbation.time + later
    if not network.circuit.drive:
        return _with_extra_spike(network, onset)
    driving = network.drive.projection
    if not np.any(driving.weights() * (driving.connections.sources == 0)):
        return None
    drive, delay = network.drive.spikes, network.drive.delay
    in_time = (drive.time >= onset) & (drive.time + delay < network.duration)
    times, sources = drive.time.copy(), drive.neuron
    if len(candidates := np.flatnonzero((sources == 0) & in_time)):
        times[candidates[0]] += perturbation.shift
    elif network.background:
        # No engine takes a spike at time 0.
        times = np.append(times, max(onset, network.resolution))
        sources = np.append(sources, np.int32(0))
    else:
        return None
    if perturbation.scope == "neuron":
        return _with_private_train(network, times[sources == 0])
    order = np.argsort(times, kind="stable")  # quick, as one spike at most is out of place
    spikes = Spikes(times[order], sources[order])
    return replace(network, drive=replace(network.drive, spikes=spikes))


def _run_until_rejoined(
    engine: str, twin: Network, network: Network, states: Mapping[str, int]
) -> tuple[Spikes, int | None]:
    """Return the twin's spikes until it is in one of the main run's states, and that run's count.

    A stable twin returns to its main run bit for bit, so the rest need not be run again. The count
    is None if it never does.
    """
    pieces, last_difference = [], math.inf
    if len(twin.drive.spikes) == len(network.drive.spikes):
        times = np.array([twin.drive.spikes.time, network.drive.spikes.time])
        last_sent = times[:, times[0] != times[1]].max(initial=0)
        last_difference = last_sent + network.drive.delay
    for spikes, end, state in engines.checkpoints(engine, twin):
        pieces.append(spikes)
        if state in states and end > last_difference:
            return Spikes.joined(pieces), states[state]
    return Spikes.joined(pieces), None


def _with_extra_spike(network: Network, time: float) -> Network:
    """Return the network in which a living E neuron gets a spike as large as its threshold.

    It is the one that starts nearest its threshold: a random one, and the same after a loss.
    """
    levels = network.potentials / network.thresholds
    neuron = np.where(network.alive, levels, -1)[: network.size_exc].argmax(0, keepdims=True)
    spike = Spikes.from_unordered([max(time, network.resolution)], [0])
    return with_stimulus(network, Stimulus(spike, 0 * neuron, neuron, network.thresholds[neuron]))


def _with_private_train(network: Network, train: Floats) -> Network:
    """Return the network in which one target of source 0 gets `train` from a new source instead."""
    drive, source = network.drive, network.drive.source_count
    spikes = drive.spikes.merged(Spikes(train, np.zeros(len(train), np.int32)), source)
    target = int(drive.first_targets[network.alive[drive.first_targets]][0])
    moved = _moved(drive.projection.connections, target, source)
    projection = replace(drive.projection, connections=moved)
    drive = replace(drive, source_count=source + 1, spikes=spikes, projection=projection)
    return replace(network, drive=drive)


@lru_cache(maxsize=1)  # so that a batch of weights shares its connections, as engines expect
def _moved(wired: Connections, target: int, new_source: int) -> Connections:
    sources = wired.sources.copy()
    sources[(sources == 0) & (wired.targets == target)] = new_source
    return Connections(sources, wired.degrees, wired.delay, wired.steps, wired.factors)
