# The quick study. Other config files and --config are laid over this one.
# config/README.md explains every key. Units are ms, mV, pF and spikes/s.

study: quick                # outputs go to results/<study>/
engine: nest                # or fast: the same spikes, much sooner
seed: 1
realizations: 2             # random networks
weights: [0.45, 1.4, 3.0]   # J; a list, or {start: 1, stop: 2, step: 0.25}
losses: [0, 0.3, 0.6]       # fraction of synapses removed; the same two forms
scenarios: [none, unlimited, limited]
lesion: [EE]                # any of EE, EI, IE, II; target first, so EI is I onto E
batch_width: 0              # a job takes all J in an interval this wide; 0 is one J a job
keep_spikes: true           # false drops spike files once they are analysed
sweep: {}                   # as in {network.g: [5, 6, 7]}

network:
  size_exc: 1000
  inh_ratio: 0.25
  density: 0.1
  g: 6                      # inhibitory weights are -g J
  delay: 1

neuron:
  tau_m: 20
  tau_s: 2
  tau_ref: 2
  capacitance: 250
  threshold: 15
  reset: 0

drive:                      # Poisson trains, each shared by its targets
  sources: 5
  rate: 750
  weight: 0.2
  targets: 300

simulation:
  duration: 10000
  resolution: 0.1           # NEST's step

damage:
  kind: synapses            # or neurons
  spread: 0                 # above 0, neurons lose different shares of their inputs

homeostasis:
  mechanism: synapses       # or threshold
  scope: network            # or neuron: a factor for each E neuron
  scales: [EE]              # projections that share the homeostatic factor
  duration: 1000            # the paper's window; simulation.duration matches rates far better
  tolerance: 0.005
  limit: 1.2                # of the factor, in the limited scenario
  max_evaluations: 12

perturbation:
  time: 400
  shift: 0.5
  scope: source             # or neuron

analysis:
  fano_bin: 10
  filter_tau: 20
  filter_step: 1
  measures: []              # your own, as in [mine.py:burstiness]

stability:
  enabled: true             # the Lyapunov exponent

capacity:
  enabled: false            # linear memory capacity; see config/capacity.yaml
