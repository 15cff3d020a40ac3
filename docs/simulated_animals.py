"""Writes the recordings of 16 simulated animals into animals/, to try the comparison on.

Each is a network of jiang2024 that no preset uses. Half of them have lost a quarter of the synapses
from PV onto E cells. As in an experiment, only some neurons are recorded.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import synloss

CONFIG = {"engine": "fast", "network.circuit": "jiang2024", "simulation.duration": 5500}
LOSSES = {"control": 0, "simulated disease": 0.25}
UNITS = {"RS": ("E", 100), "FS": ("PV", 25)}  # by a lab's label: the cell type, and how many

folder, rng, rows = Path("animals"), np.random.default_rng(1), []
folder.mkdir(exist_ok=True)
for number, condition in enumerate(np.repeat([*LOSSES], 8)):
    config = CONFIG | {"lesion": "PV to E"}
    spikes = synloss.simulate(0.5, LOSSES[condition], realization=1000 + number, config=config)
    sizes = spikes.attrs["populations"]
    homes = np.repeat([*sizes], [*sizes.values()])
    units = pd.concat(
        pd.DataFrame(
            {
                "unit": rng.choice(np.flatnonzero(np.char.endswith(homes, kind)), count, False),
                "type": label,
            }
        )
        for label, (kind, count) in UNITS.items()
    )
    # A silent unit keeps one row, without a time.
    table = units.merge(pd.DataFrame({"unit": spikes.neuron, "time": spikes.time / 1000}), "left")
    table.to_csv(folder / (file := f"simulated{number}.csv"), index=False)
    rows.append({"animal": f"simulated {number}", "condition": condition, "file": file})
pd.DataFrame(rows).assign(start=0.5, stop=5.5).to_csv(folder / "animals.csv", index=False)
print(f"Wrote {len(rows)} simulated animals; their table is {folder / 'animals.csv'}.")
