# Every rule and key of a circuit file, for the stored studies.
weight: 0.5
neuron: {model: iaf_psc_exp, tau_m: 10, tau_s: 2, tau_inh: 4}
populations:
  Upper: {size: 50, kind: excitatory, tags: [Pyr], background: {rate: 5000, weight: 0.22}}
  Deep: {size: 30, kind: excitatory, tags: [Pyr], background: {steady: 17}}
  PV: {size: 20, kind: inhibitory, neuron: {tau_m: 5}, background: {rate: 7000, weight: 0.16}}
  SOM: {size: 10, kind: inhibitory, neuron: {model: iaf_psc_delta}, background: {steady: 14}}
projections:
  E to all: {probability: 0.3, weight: 0.5, weight_cv: 1, delay: 1.5, delay_sd: 0.5}
  Upper to Deep: {count: 600, delay_shape: normal}
  I to all: {in_degree: 4, weight: -1, delay: 1}
