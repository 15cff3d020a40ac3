# Can the damaged network still compute?
# Cost: about 10 minutes on the fast engine.
#
# Three tasks on a stream of bits, intact and after 50 % loss.
# Open figures/tasks.png. docs/tasks.md defines the terms.

study: computation
engine: fast
realizations: 10
weights: [0, 0.2, 0.45, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3]   # 0 is the control: unconnected neurons
losses: [0.5]
batch_width: 5
homeostasis: {duration: 10000, tolerance: 0.01}   # longer than the paper's 1 s, so that the rates match
perturbation: {repeats: 4}       # for the transition, which the steady runs give
task: {enabled: true}
stability: {enabled: false}
theory: {enabled: false}
examples: {enabled: false, loss: 0.5}
cross_check: {points: 1}
