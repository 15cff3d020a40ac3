"""The words and units that all of synloss shares."""

# Target first: EI is the projection from inhibitory onto excitatory neurons.
PROJECTIONS = ("EE", "EI", "IE", "II")
SCENARIOS = ("none", "unlimited", "limited")
INTACT = "intact"  # stands for all scenarios at loss 0
MS_PER_S = 1000.0
ENGINE_PACKAGES = {"nest": "nest-simulator", "fast": "numba"}
