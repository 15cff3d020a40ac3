"""The words and units that all of synloss shares."""

# Target first: EI is the projection from inhibitory onto excitatory neurons.
PROJECTIONS = ("EE", "EI", "IE", "II")
SCENARIOS = ("none", "unlimited", "limited")
INTACT = "intact"  # stands for all scenarios at loss 0
MS_PER_S = 1000.0
ENGINE_PACKAGES = {"nest": "nest-simulator", "fast": "numba"}
# From nest_types.h: a spike's step within the delay has 14 bits, and a synapse's number 27.
NEST_MOST_DELAY_STEPS = 2**14
NEST_MOST_SYNAPSES = 2**27 - 2
