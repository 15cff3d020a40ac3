# What if all four projections lose synapses?
# Cost: 3 minutes on the fast engine.
#
# Synapses of all four kinds are lost, and one factor scales them all.
# The paper treats this case in theory only.

study: unspecific
engine: fast
realizations: 3
weights: {start: 0.25, stop: 4.75, step: 0.25}
losses: [0, 0.2, 0.4, 0.6, 0.8]   # each removes a whole number of the 100 E and the 25 I inputs
lesion: [EE, EI, IE, II]
batch_width: 5
homeostasis: {scales: [EE, EI, IE, II]}
theory:
  losses: {start: 0, stop: 0.96, step: 0.04}
examples: {loss: 0.4}
