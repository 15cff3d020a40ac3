"""The twin of a network: the same, but for one delayed spike of the drive."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from synloss import engines
from synloss.engines.arithmetic import arithmetic_fingerprint
from synloss.network.circuit import Network, Synapses
from synloss.network.realization import draw_drive_targets
from synloss.network.spikes import Spikes

if TYPE_CHECKING:
    from synloss.settings.schema import Settings


def run_main(engine: str, network: Network) -> tuple[Spikes, dict[str, Any]]:
    """The spikes, and the notes that their twin needs."""
    pieces, states, count = [], dict[str, int](), 0
    for piece, _, digest in engines.checkpoints(engine, network):
        pieces.append(piece)
        count += len(piece)
        states |= {digest: count} if digest else {}
    return Spikes.joined(pieces), {"arithmetic": arithmetic_fingerprint(), "states": states}


def run_twin(
    network: Network,
    settings: Settings,
    realization: int,
    main: Callable[[float], Spikes],
    notes: Mapping[str, Any],
) -> tuple[Spikes | None, Spikes | None]:
    """The perturbed spikes, and an unperturbed run from this machine if the main run is unfit.

    `main` gives the stored main run up to a time, and `notes` are from `run_main`.
    """
    twin = perturb(network, settings, realization)
    if twin is None:
        return None, None
    partner, onset = baseline(network, settings, realization), settings.perturbation.time
    alike = partner is network and notes["arithmetic"] == arithmetic_fingerprint()
    states = notes.get("states", {}) if alike else {}
    spikes, count = _until_back(settings.engine, twin, network, states)
    if alike and np.array_equal(spikes.until(onset).nanoseconds(), main(onset).nanoseconds()):
        rest = [] if count is None else [main(math.inf).without_first(count)]
        return Spikes.joined([spikes, *rest]), None
    whole = spikes if count is None else engines.run(settings.engine, twin)
    return whole, engines.run(settings.engine, partner)


def _until_back(
    engine: str, twin: Network, network: Network, states: Mapping[str, int]
) -> tuple[Spikes, int | None]:
    """A stable twin returns to its main run bit for bit, and the rest need not be run again.

    With the number of spikes that the main run had by then; None if the twin never returned.
    """
    pieces, last_difference = [], math.inf
    if states:
        times = np.array([twin.drive.time, network.drive.time])
        last_difference = times[:, times[0] != times[1]].max(initial=0) + network.delay
    for piece, time, digest in engines.checkpoints(engine, twin):
        pieces.append(piece)
        if digest in states and time > last_difference:
            return Spikes.joined(pieces), states[digest]
    return Spikes.joined(pieces), None


def perturb(network: Network, settings: Settings, realization: int) -> Network | None:
    """None if source 0 has no spike from the perturbation time on that arrives within the run."""
    drive, perturbation = network.drive, settings.perturbation
    in_time = (drive.time >= perturbation.time) & (drive.time + network.delay < network.duration)
    candidates = np.flatnonzero((drive.neuron == 0) & in_time)
    if not len(candidates):
        return None
    delayed = drive.time.copy()
    delayed[candidates[0]] += perturbation.shift
    if perturbation.scope == "source":
        order = np.argsort(delayed, kind="stable")  # quick, as one spike at most is out of place
        return replace(network, drive=Spikes(delayed[order], drive.neuron[order]))
    target = _one_target(network, settings, realization)
    return _with_private_train(network, target, delayed[drive.neuron == 0])


def baseline(network: Network, settings: Settings, realization: int) -> Network:
    """The unperturbed network, built like its twin, so that both round alike."""
    if settings.perturbation.scope == "source":
        return network
    target = _one_target(network, settings, realization)
    return _with_private_train(network, target, network.drive.time[network.drive.neuron == 0])


def _one_target(network: Network, settings: Settings, realization: int) -> int:
    """The first of source 0 that is alive."""
    targets = draw_drive_targets(settings, realization, 0)
    return int(targets[np.argmax(network.alive[targets])])


def _with_private_train(network: Network, target: int, train: np.ndarray) -> Network:
    """Let `target` get `train` from a source of its own, in place of source 0."""
    drive, source = network.drive, network.source_count
    return replace(
        network,
        synapses=_moved_synapse(network.synapses, network.size, target, network.size_exc),
        kinds=np.append(network.kinds, network.kinds[network.size]),
        drive=Spikes.from_unordered(
            np.append(drive.time, train), np.append(drive.neuron, np.full(len(train), source))
        ),
    )


@lru_cache(maxsize=1)  # a batch of weights shares its synapses
def _moved_synapse(synapses: Synapses, sender: int, target: int, size_exc: int) -> Synapses:
    senders, new_sender = synapses.senders(), len(synapses.first) // 2
    senders[(senders == sender) & (synapses.targets == target)] = new_sender
    return Synapses.from_pairs(senders, synapses.targets, new_sender + 1, size_exc)
