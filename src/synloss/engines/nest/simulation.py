"""Builds a network in NEST, and runs it."""

import math
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from synloss.errors import SynlossError
from synloss.network.network import Network, Population
from synloss.network.spikes import Spikes
from synloss.network.weights import psp_peak_per_current

os.environ.setdefault("PYNEST_QUIET", "1")
import nest

_SYNAPSES_PER_CALL = 1_000_000  # bounds the memory of Connect's arguments


def stream(network: Network, stride: float) -> Iterator[Spikes]:
    """Yield the spikes piece by piece. NEST has one kernel, so a second stream ends the first."""
    neurons = build(network)
    # NEST exchanges spikes once per shortest delay, so pieces are whole multiples of that.
    delay = min(np.min(one.delay, initial=np.inf) for one, _ in network.all_projections())
    recorder = nest.Create("spike_recorder")
    nest.Connect(neurons, recorder, syn_spec={"delay": float(delay)})
    delays_left = math.ceil(network.duration / delay)
    while delays_left > 0:
        delays = min(delays_left, math.ceil(stride / delay))
        try:
            nest.Simulate(round(delays * float(delay), 6))
        except nest.NESTError as error:
            raise SynlossError(
                f"NEST gave up: {error} It cannot follow a neuron that is driven so hard. Lower "
                "the weight or simulation.resolution, or use `engine: fast`."
            ) from None
        delays_left -= delays
        events = recorder.events
        recorder.n_events = 0
        yield Spikes.from_unordered(events["times"], np.asarray(events["senders"]) - 1)


def build(network: Network) -> Any:
    """Create the network in a fresh kernel, and return its neurons. Sender s is node s + 1."""
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    tics_per_ms = max(1000, round(1 / network.resolution))
    nest.set(tics_per_ms=tics_per_ms, resolution=network.resolution, local_num_threads=1)
    neurons = nest.Create("iaf_psc_exp_ps", network.size)
    neurons.set([one for own in network.populations.values() for one in _parameters(network, own)])
    for train in network.drive.spikes.trains(network.drive.source_count):
        generator = nest.Create("spike_generator", params={"precise_times": True})
        if len(train):
            generator.spike_times = train
    _connect(network)
    return neurons


def _parameters(network: Network, population: Population) -> list[dict[str, float]]:
    """Return NEST's parameters for each neuron of a population."""
    neuron, members = population.neuron, population.members
    shared = {
        "tau_m": neuron.tau_m,
        "tau_syn_ex": neuron.tau_s,
        "tau_syn_in": neuron.tau_s,
        "t_ref": neuron.tau_ref,
        "C_m": neuron.capacitance,
        "E_L": 0.0,
        "V_reset": neuron.reset,
    }
    own = np.column_stack([network.potentials[members], network.thresholds[members]]).tolist()
    return [shared | {"V_m": potential, "V_th": threshold} for potential, threshold in own]


def _connect(network: Network) -> None:
    senders, targets, weights, delays = network.synapses()
    exc, inh = (psp_peak_per_current(one.neuron) for one in network.populations.values())
    for start in range(0, len(senders), _SYNAPSES_PER_CALL):
        part = slice(start, start + _SYNAPSES_PER_CALL)
        currents = weights[part] / np.where(targets[part] < network.size_exc, exc, inh)  # pA
        nodes = senders[part] + 1, targets[part].astype(np.int64) + 1
        nest.Connect(*nodes, "one_to_one", {"weight": currents, "delay": delays[part]})
