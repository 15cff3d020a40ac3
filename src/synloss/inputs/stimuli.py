"""Checks the table of input spikes that a user gives as a stimulus."""

import math
from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import SettingsError, beginning_with
from synloss.inputs.tables import named_columns, numbers_in, require

_COLUMNS = ("time", "neuron", "weight")
HEADER = "names the columns time, neuron and weight"
_STRONGEST = 1000  # mV, as for J


def is_header(names: list[str], _: str) -> bool:
    return {*_COLUMNS} <= set(names)


def checked_columns(
    table: Any, subject: str, size: int, duration: float = math.inf
) -> list[np.ndarray]:
    """Return the time, the neuron and the weight of each input spike in a table.

    `subject` names the table in errors, and `size` is the number of neurons.
    """
    allowed = "Allowed: a DataFrame with the columns time (ms), neuron and weight (mV)."
    with beginning_with(f"{subject}: "):
        if not isinstance(table, pd.DataFrame):
            raise SettingsError(f"it is a {type(table).__name__}. {allowed}")
        if not all(list(table).count(name) == 1 for name in _COLUMNS):
            table = named_columns(table, _COLUMNS)
        if not all(list(table).count(name) == 1 for name in _COLUMNS):
            raise SettingsError(f"it has {list(table)}. {allowed}")
        time, neuron, weight = (numbers_in(table[name], name == "neuron") for name in _COLUMNS)
        end = f"to simulation.duration ({duration:g} ms)" if duration < math.inf else "or more"
        require((time >= 0) & (time <= duration), table.time, f"0 {end}.")
        is_neuron = (neuron >= 0) & (neuron < size) & (neuron == np.floor(neuron))
        require(is_neuron, table.neuron, f"a whole number from 0 to {size - 1}.")
        require(np.abs(weight) <= _STRONGEST, table.weight, f"−{_STRONGEST} to {_STRONGEST} mV.")
    return [time, neuron, weight]
