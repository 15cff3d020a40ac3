# What if inhibition is lost?
# Cost: 4 minutes on the fast engine.
#
# Excitatory neurons lose inhibition, so the rate rises, and homeostasis weakens their excitation.
# With `scales: [EI]` it strengthens the remaining inhibition instead.

study: inhibition
engine: fast
realizations: 3
weights: {start: 0.5, stop: 3, step: 0.5}
losses: [0, 0.08, 0.16, 0.28, 0.4]   # each removes a whole number of the 25 inhibitory inputs
lesion: [EI]
batch_width: 5
keep_spikes: false   # runaway networks would fill the disk
homeostasis: {scales: [EE]}
theory:
  losses: {start: 0, stop: 0.96, step: 0.04}
examples: {loss: 0.16}
