# Which disease slows the field potential?
# Cost: 7 minutes on the fast engine.
#
# Five explanations of Alzheimer's disease in a column of barrel cortex, with and without homeostasis.
# Open figures/field_potential.png. Losses end at 0.4, as losing half of PV to E ignites the column.

study: candidates
engine: fast
network: {circuit: jiang2024}
realizations: 8
losses: [0.1, 0.2, 0.3, 0.4]
scenarios: [none, unlimited]
simulation: {duration: 5500}
analysis: {warmup: 500, measures: [lfp, correlation, lv]}
# The same for all five: E cells scale their inhibition, which can lower their rate as well as raise it.
homeostasis: {scales: [I to E], restores: E, warmup: 500, duration: 3000, tolerance: 0.01}
perturbation: {enabled: false, time: 5000}
examples: {enabled: false, loss: 0.3}
cross_check: {points: 1}
sweep:
  - {name: E to E lost, lesion: [E to E]}
  - {name: PV to E lost, lesion: [PV to E]}
  - {name: E to PV lost, lesion: [E to PV]}
  # A factor is reached at a loss of 1. At 0.4, these give 0.84 and 1.8.
  - {name: Lower E threshold, damage: {kind: changes, changes: {threshold: {E: 0.6}}}}
  - {name: Slower inhibition, damage: {kind: changes, changes: {tau_inh: {all: 3}}}}
