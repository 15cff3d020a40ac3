# Which layers of a cortical microcircuit suffer, and does one factor restore them all?
# Cost: 13 minutes and 2 GB of memory a core on the fast engine.
#
# The paper's experiment in the circuit potjans2014, with a fifth of its neurons: EE synapses are
# lost, and one factor on those that are left restores the mean rate of the excitatory cells.

study: microcircuit
engine: fast
network: {circuit: potjans2014, scale: 0.2}
realizations: 6
losses: [0.1, 0.3, 0.5]
simulation: {duration: 3500}
analysis: {warmup: 500}          # the circuit starts with a burst
homeostasis: {restores: E, warmup: 500, duration: 3000}
perturbation: {time: 600}
