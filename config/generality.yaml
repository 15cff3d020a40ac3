# Is it true of other networks?
# Cost: 21 minutes, on both engines.
#
# The same experiment in nine networks.
# Open figures/combinations.png.

study: generality
engine: auto                     # the fast engine where it can run the network, else NEST
realizations: 10
weights: [1.4, 3]                # the paper's network is mostly stable at the first, and sensitive at the second
losses: [0.5]
scenarios: [none, unlimited]
batch_width: 5
simulation: {duration: 2000}     # short, as three of the networks need NEST
homeostasis: {duration: 2000, tolerance: 0.02}
sweep:
  - name: The paper's network
  - name: Background noise
    background.rate: 2600
    drive.rate: 0
  - name: Background, lognormal weights
    background.rate: 2600
    drive.rate: 0
    network.weight_cv: 0.5
  - name: Lognormal weights
    network.weight_cv: 0.5
  - name: Weakest synapses lost
    network.weight_cv: 0.5
    damage.order: weakest
  - name: Strongest synapses lost
    network.weight_cv: 0.5
    damage.order: strongest
  - name: Spread delays
    network.delay_spread: 0.5
  - name: Spikes on a time grid     # the control for the next one, whose spikes are on that grid too
    neuron.model: iaf_psc_exp
  - name: Adapting neurons
    neuron.model: mat2_psc_exp
theory:
  weights: {start: 0.2, stop: 3.2, step: 0.2}
  losses: {start: 0, stop: 0.8, step: 0.08}
examples: {enabled: false, loss: 0.5}
cross_check: {points: 1, duration: 500}
