# Does the paper's finding hold in a column of barrel cortex?
# Cost: 6 minutes on the fast engine.
#
# The paper's experiment in the circuit jiang2024: EE synapses are lost, and one factor on those
# that are left restores the rate of the excitatory cells.

study: column
engine: fast
network: {circuit: jiang2024}
realizations: 12
losses: [0.1, 0.3, 0.5, 0.7]
simulation: {duration: 5500}
analysis: {warmup: 500}          # the circuit starts with a burst
homeostasis: {restores: E, warmup: 500, duration: 5000}
perturbation: {time: 600}
