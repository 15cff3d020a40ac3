study: nest
engine: nest
realizations: 1
weights: [1, 1.4]
losses: [0.5]
batch_width: 2
network: {size_exc: 80, density: 0.25}
drive: {targets: 50, weight: 0.25}
simulation: {duration: 600}
homeostasis: {duration: 300}
perturbation: {time: 100}
theory: {weights: [1, 2], losses: [0, 0.5]}
examples: {weight: 1, loss: 0.5}
cross_check: {points: 0}
