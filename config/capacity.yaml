# How much of its past input does the network remember?
# Cost: 11 minutes on the fast engine.
#
# Linear memory capacity (how much past input can be read from the activity), over weight and loss.

study: capacity
engine: fast
realizations: 3
weights: [0, 0.45, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0]   # 0 is the control: unconnected neurons
losses: [0, 0.15, 0.3, 0.45, 0.6]
batch_width: 5
homeostasis: {duration: 10000}   # capacity follows the rate closely, so calibrate on the whole run
capacity:
  enabled: true      # add weights, losses or realizations here to give it a grid of its own
  duration: 200000
  sample_step: 10
  delays: 20
