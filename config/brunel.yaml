# What does loss do to Brunel's network?
# Cost: 4 minutes and 3 GB of memory on NEST, or 1 minute with `engine: fast`.
#
# Model A of Brunel (2000), Journal of Computational Neuroscience 8: 183-208, at two working points,
# intact and after loss of EE synapses. It has 12,500 neurons and 16 million synapses.

study: brunel
engine: nest
realizations: 1
weights: [0.1]
losses: [0.1]
scenarios: [none]
network: {size_exc: 10000, inh_ratio: 0.25, density: 0.1, delay: 1.5}
neuron: {model: iaf_psc_delta, tau_m: 20, tau_ref: 2, threshold: 20, reset: 10}
drive: {rate: 0}                 # no shared trains: each neuron has its own
background: {weight: 0.1}
simulation: {duration: 1000}
sweep:
  - {name: Strong input, network.g: 5, background.rate: 20000}
  - {name: Weak input, network.g: 4.5, background.rate: 9000}
stability: {enabled: false}      # these two need the paper's neuron
theory: {enabled: false}
examples: {enabled: false, loss: 0.1}   # their search for a factor would build the network a dozen times
