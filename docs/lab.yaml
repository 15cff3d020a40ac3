# Compares a study with the animals of docs/simulated_animals.py.
recordings:
  table: animals/animals.csv
  control: control                     # the condition of the healthy animals
  measures: [rate_exc, rate_PV, cv]    # the rates of excitatory (E) and of PV cells, and the irregularity
  types: {RS: E, FS: PV}               # the files label units as regular or fast spiking
