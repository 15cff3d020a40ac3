"""Builds a saved circuit in Brian2's C++ standalone mode. Runs in Brian2's environment.

All neurons are one group, with their propagators worked out beforehand. Brian2's own solver would
compute those again for each neuron in each step.
"""

import sys
from pathlib import Path

import brian2 as b2
import numpy as np

CONSTANTS = "leak steady exc_gain exc_decay inh_gain inh_decay theta mean noise".split()
UPDATE = """
v = int(not_refractory) * (leak * v + steady + exc_gain * exc + inh_gain * inh)
exc = exc_decay * exc + noise * poisson(mean)
inh = inh_decay * inh
"""

folder = Path(sys.argv[1])
saved = np.load(folder / "network.npz")
b2.set_device("cpp_standalone", directory=str(folder / "build"))
b2.defaultclock.dt = 0.1 * b2.ms
variables = ["v : 1", "exc : 1", "inh : 1", *(f"{name} : 1 (constant)" for name in CONSTANTS)]
neurons = b2.NeuronGroup(
    len(saved["v"]),
    "\n".join(variables),
    threshold="v >= theta",
    reset="v = 0",
    refractory=2 * b2.ms,
)
for name in ("v", *CONSTANTS):
    setattr(neurons, name, saved[name])
neurons.run_regularly(UPDATE, when="after_groups")
network = b2.Network(neurons, monitor := b2.SpikeMonitor(neurons))
for current, chosen in (("exc", saved["weights"] > 0), ("inh", saved["weights"] < 0)):
    synapses = b2.Synapses(neurons, neurons, "w : 1", on_pre=f"{current} += w")
    synapses.connect(i=saved["senders"][chosen], j=saved["targets"][chosen])
    synapses.w, synapses.delay = saved["weights"][chosen], saved["delays"][chosen] * b2.ms
    network.add(synapses)
network.run(float(saved["duration"]) * b2.ms, namespace={})
(folder / "spike_count").write_text(str(monitor.num_spikes))
