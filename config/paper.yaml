# What does the paper's whole grid give?
# Cost: 27 minutes and 19 GB with --config engine=fast; days on NEST.
#
# The whole grid of Bachmann et al. (2020): 32,670 rows. On a laptop, add --config engine=fast.
# The model is spelled out, so that edits to config.yaml do not change this study.

study: paper
seed: 1
realizations: 10
weights: {start: 0.05, stop: 4.95, step: 0.05}
losses: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]
scenarios: [none, unlimited, limited]
lesion: [EE]
batch_width: 5              # all weights in one job
sweep: {}

network: {size_exc: 1000, inh_ratio: 0.25, density: 0.1, g: 6, delay: 1}
neuron: {tau_m: 20, tau_s: 2, tau_ref: 2, capacitance: 250, threshold: 15, reset: 0}
drive: {sources: 5, rate: 750, weight: 0.2, targets: 300}
simulation: {duration: 10000, resolution: 0.1}
damage: {kind: synapses, spread: 0}
homeostasis:
  {mechanism: synapses, scope: network, scales: [EE], duration: 1000, tolerance: 0.005, limit: 1.2,
   max_evaluations: 12}
perturbation: {time: 400, shift: 0.5, scope: source}
analysis: {fano_bin: 10, filter_tau: 20, filter_step: 1}

theory:
  # 4 % is exactly one of the 25 inhibitory inputs. Other steps need rounding, which stripes the map.
  unspecific_losses: {start: 0, stop: 0.96, step: 0.04}
