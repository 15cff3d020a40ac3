# Linear memory capacity over weight and EE loss.

study: capacity
engine: fast
realizations: 3
weights: [0, 0.45, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0]   # 0 is the control: no network
losses: [0, 0.15, 0.3, 0.45, 0.6]
batch_width: 5
homeostasis: {duration: 10000}   # capacity follows the rate closely, so match it well
capacity:
  enabled: true      # on the study's grid; weights, losses and realizations here would set its own
  duration: 200000
  sample_step: 10
  delays: 20
