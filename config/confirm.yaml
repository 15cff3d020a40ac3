# How large are the effects behind the paper's central claims?
# Cost: about 60 minutes on the fast engine.
#
# 60 networks for the paper's central claims: that homeostasis keeps the sensitivity,
# that the rate predicts it, that it follows the spectral radius, and that loss lowers the synchrony.
# Open figures/effects.png and figures/transition.png.

study: confirm
engine: fast
seed: 20261224                   # used by no other study
realizations: 60
weights: {start: 0.25, stop: 4.75, step: 0.25}
losses: [0, 0.1, 0.2, 0.3, 0.4, 0.5]
scenarios: [none, unlimited, limited]
batch_width: 5                   # all weights in one job
keep_spikes: false
homeostasis: {duration: 1000}    # the paper's window
perturbation: {repeats: 8}
stability: {enabled: false}
examples: {enabled: false}
