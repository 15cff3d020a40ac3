"""The words and units that all of synloss shares."""

# Target first: EI is the projection from inhibitory onto excitatory neurons.
PROJECTIONS = ("EE", "EI", "IE", "II")
MS_PER_S = 1000.0
