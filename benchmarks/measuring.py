"""What the benchmarks share."""

import platform
import re
import time
from pathlib import Path
from statistics import median

import numpy as np

from synloss import engines
from synloss.network.circuit import Network


def processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return name[1] if name else platform.machine()


def time_fast(network: Network, repeats: int = 5) -> float:
    """Seconds, as the median, which leaves out the compilation of a first run."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        engines.run("fast", network)
        times.append(time.perf_counter() - start)
    return median(times)


def synaptic_events(network: Network) -> tuple[int, int]:
    """The spikes, and their arrivals at synapses, those of the drive included."""
    spikes, fan_out = engines.run("fast", network), np.diff(network.synapses.first[::2])
    events = fan_out[spikes.neuron].sum() + fan_out[network.size + network.drive.neuron].sum()
    return len(spikes), int(events)
