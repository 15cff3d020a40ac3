"""Times the fast engine, NEST and Brian2 on the same networks, on one core.

Usage: speed.py PYTHON_WITH_BRIAN2. Building and compiling are left out for NEST and Brian2;
the fast engine's time includes laying out its arrays and collecting the spikes.
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np
from measuring import processor, synaptic_events, time_fast

from synloss.engines.nest import build, nest
from synloss.network.circuit import Circuit, Network
from synloss.network.weights import psp_peak_per_current
from synloss.settings.schema import Settings

WEIGHTS = (0.45, 1.4, 3.0)  # mV
ROUNDS = 3  # the three take turns, so that a busy spell of the machine hits all alike


def time_nest(network: Network) -> float:
    neurons = build(network)
    nest.Connect(neurons, nest.Create("spike_recorder"))
    start = time.perf_counter()
    nest.Simulate(network.duration)
    return time.perf_counter() - start


def build_brian2(python: str, network: Network, folder: Path) -> None:
    senders, targets = network.synapses.senders(), network.synapses.targets.astype(np.int64)
    weights = network.weights[network.kinds[senders], targets]
    np.savez(
        folder / "network.npz",
        senders=senders,
        targets=targets,
        currents=weights / psp_peak_per_current(network.neuron),
        potentials=network.potentials,
        drive_time=network.drive.time,
        drive_source=network.drive.neuron,
        constants=json.dumps(
            network.neuron.model_dump() | {"delay": network.delay, "duration": network.duration}
        ),
    )
    subprocess.run([python, Path(__file__).with_name("brian2_network.py"), folder], check=True)


def time_brian2(folder: Path) -> float:
    """Its own clock around the main loop."""
    subprocess.run(["./main"], cwd=folder / "build", check=True, capture_output=True)
    return float((folder / "build/results/last_run_info.txt").read_text().split()[0])


def main(brian2_python: str) -> None:
    settings = Settings()
    circuit = Circuit(settings, 0, 0.0, settings.simulation.duration)
    print(f"Seconds for 10 s of model time, median of {ROUNDS} rounds, on {processor()}\n")
    print("| J (mV) | spikes | fast | NEST | ratio | Brian2 | its spikes | ratio | ns per event |")
    print("|---" * 9 + "|")
    ratios = []
    for weight in WEIGHTS:
        network = circuit.network(weight)
        with tempfile.TemporaryDirectory() as name:
            build_brian2(brian2_python, network, folder := Path(name))
            peer_spikes = int((folder / "spike_count").read_text())
            rounds = [
                (time_fast(network), time_nest(network), time_brian2(folder)) for _ in range(ROUNDS)
            ]
        fast, judge, peer = map(median, zip(*rounds, strict=True))
        spikes, events = synaptic_events(network)
        ratios.append(judge / fast)
        print(
            f"| {weight:g} | {spikes:,} | {fast:.4f} | {judge:.2f} | {math.floor(judge / fast)} "
            f"| {peer:.3f} | {peer_spikes:,} | {peer / fast:.1f} | {fast / events * 1e9:.2f} |",
            flush=True,
        )
    print(f"\nGeometric mean against NEST: {geometric_mean(ratios):.0f}\n")


if __name__ == "__main__":
    main(sys.argv[1])
