# Which compensation restores what, after which damage?
# Cost: 19 minutes on the fast engine.
#
# Which compensation restores which property after which damage: see figures/restoration.png.
# Even loss, uneven loss and neuron death, each against EE scaling, weaker inhibition and a lower
# threshold, with one factor for all neurons or one for each. Only 18 of the 32 combinations differ,
# as some keys have no effect in some of them. The other 14 reuse the files of those 18.

study: mechanisms
engine: fast
realizations: 10
weights: [1.4, 3]
losses: [0.3]
scenarios: [none, unlimited]
batch_width: 5
homeostasis: {duration: 10000}
sweep:
  damage.kind: [synapses, neurons]
  damage.spread: [0, 0.2]
  homeostasis.mechanism: [synapses, threshold]
  homeostasis.scope: [network, neuron]
  homeostasis.scales: [[EE], [EI]]
theory:
  weights: {start: 0.2, stop: 3.2, step: 0.2}
  losses: {start: 0, stop: 0.8, step: 0.08}
cross_check: {points: 1}
