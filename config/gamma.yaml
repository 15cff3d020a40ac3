# How does each disease answer a stimulus at 40 Hz?
# Cost: 7 minutes on the fast engine.
#
# The five diseases of the preset candidates, with pulses into the E cells of layer 4.
# Open figures/response.png.

study: gamma
engine: fast
network: {circuit: jiang2024}
stimulus: {frequency: 40, weight: 3, targets: [L4E]}
realizations: 6
losses: [0.15, 0.3]
scenarios: [none, unlimited]
simulation: {duration: 3500}
analysis: {warmup: 500, measures: [entrainment]}
homeostasis: {scales: [I to E], restores: E, warmup: 500, duration: 3000, tolerance: 0.01}
perturbation: {enabled: false, time: 3000}
examples: {enabled: false, loss: 0.3}
cross_check: {points: 1}
sweep:
  - {name: E to E lost, lesion: [E to E]}
  - {name: PV to E lost, lesion: [PV to E]}
  - {name: E to PV lost, lesion: [E to PV]}
  # A factor is reached at a loss of 1. At 0.4, these give 0.84 and 1.8.
  - {name: Lower E threshold, damage: {kind: changes, changes: {threshold: {E: 0.6}}}}
  - {name: Slower inhibition, damage: {kind: changes, changes: {tau_inh: {all: 3}}}}
