"""Spikes in the forms that users get."""

from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import SettingsError
from synloss.network.damage import survivors
from synloss.network.realization import Realization
from synloss.network.spikes import Spikes
from synloss.settings.schema import Settings
from synloss.settings.sizes import population_sizes


def spike_frame(spikes: Spikes, settings: Settings, realization: int, loss: float) -> pd.DataFrame:
    """Return spikes as a frame that also tells the run's duration, sizes and dead neurons."""
    sizes = population_sizes(settings)
    dead = np.flatnonzero(~survivors(Realization(settings, realization), loss))
    return spikes.frame(settings.simulation.duration, sizes["E"], sizes["I"], dead)


def neo_trains(frame: pd.DataFrame) -> list[Any]:
    """Return a Neo spike train for each living neuron of such a frame."""
    try:
        from neo import SpikeTrain
    except ImportError:
        raise ImportError('to_neo needs Neo: `pip install ".[neo]"` in a clone.') from None
    about = getattr(frame, "attrs", {})
    if not {"duration", "size_exc", "size_inh", "dead"} <= set(about):
        raise SettingsError(
            "spikes does not tell its duration and sizes. "
            "Allowed: a frame from synloss.simulate or from a study's `spikes`."
        )
    size = about["size_exc"] + about["size_inh"]
    trains = Spikes.from_unordered(frame.time, frame.neuron).trains(size)
    return [
        SpikeTrain(
            trains[neuron],
            units="ms",
            t_stop=about["duration"],
            neuron=int(neuron),
            population="E" if neuron < about["size_exc"] else "I",
        )
        for neuron in np.setdiff1d(np.arange(size), np.array(about["dead"], int))
    ]
