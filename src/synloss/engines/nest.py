"""NEST with precise spike times."""

import math
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from synloss.errors import SynlossError
from synloss.network.circuit import Network
from synloss.network.spikes import Spikes
from synloss.network.weights import psp_peak_per_current
from synloss.settings.names import NEST_MOST_DELAY_STEPS

os.environ.setdefault("PYNEST_QUIET", "1")
import nest

_SYNAPSES_PER_CALL = 1_000_000  # bounds the memory of Connect's arguments


def stream(network: Network, stride: float) -> Iterator[Spikes]:
    """NEST has one global kernel: starting a second stream ends the first."""
    neurons = build(network)
    recorder = nest.Create("spike_recorder")
    nest.Connect(neurons, recorder, syn_spec={"delay": network.delay})
    delays_left = math.ceil(network.duration / network.delay)
    while delays_left > 0:
        delays = min(delays_left, math.ceil(stride / network.delay))
        try:
            nest.Simulate(round(delays * network.delay, 6))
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
    if round(network.delay / network.resolution) > NEST_MOST_DELAY_STEPS:  # it would not say so
        raise SynlossError(f"NEST holds at most {NEST_MOST_DELAY_STEPS:,} steps in a delay.")
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    tics_per_ms = max(1000, round(1 / network.resolution))
    nest.set(tics_per_ms=tics_per_ms, resolution=network.resolution, local_num_threads=1)
    neurons = _create_neurons(network)
    _create_sources(network)
    _connect(network)
    return neurons


def _create_neurons(network: Network) -> Any:
    neuron = network.neuron
    parameters = {
        "tau_m": neuron.tau_m,
        "tau_syn_ex": neuron.tau_s,
        "tau_syn_in": neuron.tau_s,
        "t_ref": neuron.tau_ref,
        "C_m": neuron.capacitance,
        "E_L": 0.0,
        "V_m": 0.0,
        "V_th": neuron.threshold,
        "V_reset": neuron.reset,
    }
    neurons = nest.Create("iaf_psc_exp_ps", network.size, parameters)
    own = zip(network.potentials.tolist(), network.thresholds.tolist(), strict=True)
    neurons.set([{"V_m": potential, "V_th": threshold} for potential, threshold in own])
    return neurons


def _create_sources(network: Network) -> None:
    for train in network.drive.trains(network.source_count):
        generator = nest.Create("spike_generator", params={"precise_times": True})
        if len(train):
            generator.spike_times = train


def _connect(network: Network) -> None:
    senders, per_current = network.synapses.senders(), psp_peak_per_current(network.neuron)
    for start in range(0, len(senders), _SYNAPSES_PER_CALL):
        part = slice(start, start + _SYNAPSES_PER_CALL)
        targets = network.synapses.targets[part].astype(np.int64)
        currents = network.weights[network.kinds[senders[part]], targets] / per_current  # pA
        nest.Connect(
            senders[part] + 1,
            targets + 1,
            "one_to_one",
            {"weight": currents, "delay": np.full(len(currents), float(network.delay))},
        )
