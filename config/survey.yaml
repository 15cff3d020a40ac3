# What do synapse loss and homeostasis do? Readable maps, with the LFP.
# Cost: 3 minutes on the fast engine.
#
# The paper's question in a few minutes: readable maps, and enough networks to decide its claims on the rate.

study: survey
engine: fast
realizations: 10
weights: [0.25, 0.5, 0.75, 1, 1.2, 1.4, 1.6, 1.75, 2, 2.25, 2.5, 2.75, 3]
losses: [0, 0.1, 0.3, 0.5, 0.7]
batch_width: 5
homeostasis: {duration: 10000}   # calibrate on the whole run, so that the rates really match
analysis: {measures: [lfp, correlation, avalanches]}   # what an experimenter could record
examples: {loss: 0.5}
theory:
  weights: {start: 0.05, stop: 3.2, step: 0.05}
  unspecific_losses: {start: 0, stop: 0.96, step: 0.04}
