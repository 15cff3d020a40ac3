"""Checks the frame that a user gives as a stimulus, and turns it into one."""

from typing import Any

import numpy as np
import pandas as pd

from synloss.circuit import circuit_of
from synloss.errors import SettingsError
from synloss.network.network import Connections, Floats
from synloss.network.spikes import NS_PER_MS, Spikes
from synloss.network.stimulus import Stimulus
from synloss.settings.schema import Settings

_COLUMNS = ("time", "neuron", "weight")
_STRONGEST = 1000  # mV, as for J


def stimulus_from(frame: Any, settings: Settings) -> Stimulus:
    """Return the stimulus of a frame with a row for each input spike, in any order."""
    if not (isinstance(frame, pd.DataFrame) and all(list(frame).count(n) == 1 for n in _COLUMNS)):
        found = (
            f"has {list(frame)}"
            if isinstance(frame, pd.DataFrame)
            else f"is a {type(frame).__name__}"
        )
        raise SettingsError(
            f"stimulus {found}. Allowed: a DataFrame with the columns time (ms), neuron and "
            "weight (mV)."
        )
    duration, size = settings.simulation.duration, circuit_of(settings).size
    time, neuron, weight = (_numbers(frame[name]) for name in _COLUMNS)
    _require(
        frame.time, (time >= 0) & (time <= duration), f"0 to simulation.duration ({duration:g} ms)"
    )
    is_neuron = (neuron >= 0) & (neuron < size) & (neuron == np.floor(neuron))
    _require(frame.neuron, is_neuron, f"a whole number from 0 to {size - 1}")
    _require(frame.weight, np.abs(weight) <= _STRONGEST, f"−{_STRONGEST} to {_STRONGEST} mV")
    # Rows with the same neuron and weight share a source.
    synapses, sources = np.unique(np.column_stack([neuron, weight]), axis=0, return_inverse=True)
    connections = Connections(
        np.arange(len(synapses), dtype=np.int32), synapses[:, 0].astype(np.int32)
    )
    time = np.maximum(time, 1 / NS_PER_MS)  # NEST takes no spike at time 0
    return Stimulus(Spikes.from_unordered(time, sources.ravel()), connections, synapses[:, 1])


def _numbers(column: pd.Series) -> Floats:
    """Return a column as floats, with NaN for what is no number. Dates and spans are none."""
    if column.dtype.kind in "mMbc":
        return np.full(len(column), np.nan)
    return pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)


def _require(column: pd.Series, is_allowed: np.ndarray, allowed: str) -> None:
    if len(wrong := np.flatnonzero(~is_allowed)):
        more = f", and so have {len(wrong) - 1:,} more rows" if len(wrong) > 1 else ""
        raise SettingsError(
            f"stimulus has a wrong {column.name} in row {column.index[wrong[0]]}: "
            f"{column.iloc[wrong[0]]}{more}. Allowed: {allowed}."
        )
