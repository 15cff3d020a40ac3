"""Single points, for the Python interface."""

import numpy as np
import pandas as pd

from synloss import engines
from synloss.network.circuit import Circuit
from synloss.network.spikes import Spikes
from synloss.settings.schema import Point, Settings


def spikes_at(settings: Settings, point: Point) -> Spikes:
    circuit = Circuit(settings, point.realization, point.loss, settings.simulation.duration)
    return engines.run(settings.engine, circuit.network(point.weight, point.scale))


def spike_frame(spikes: Spikes) -> pd.DataFrame:
    return pd.DataFrame({"time": spikes.time, "neuron": spikes.neuron.astype(np.int64)})
