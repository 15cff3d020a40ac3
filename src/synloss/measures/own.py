"""Calls the user's own measures."""

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from synloss.errors import SynlossError
from synloss.measures.own_files import OwnMeasure, claim_column, users_traceback
from synloss.network.spikes import Spikes


@dataclass(frozen=True)
class Run:
    """The second argument of an own measure."""

    weight: float  # mV
    loss: float
    scenario: str  # "intact" at loss 0
    realization: int
    scale: float
    duration: float  # ms
    size_exc: int
    size_inh: int

    @property
    def size(self) -> int:
        return self.size_exc + self.size_inh


def measure_own(measures: Sequence[OwnMeasure], spikes: Spikes, run: Run) -> dict[str, Any]:
    owners = {column: one.name for one in measures for column in one.columns}
    row = {}
    for measure in measures:
        frame = spikes.frame(run.duration, run.size_exc, run.size_inh)  # its own, to change at will
        try:
            result = measure.function(frame, run)
        except (Exception, SystemExit) as error:
            raise SynlossError(f"{measure.name} failed:\n{users_traceback(error)}") from None
        if result is None:
            result = dict.fromkeys(measure.columns)
        elif not isinstance(result, Mapping):
            result = {measure.name.rpartition(":")[2]: result}
        for column, value in result.items():
            claim_column(column, measure.name, owners)
            row[column] = _number(value, measure.name)
    return row


def _number(value: Any, name: str) -> float | None:
    value = value[()] if type(value) is np.ndarray and value.ndim == 0 else value
    if not (value is None or isinstance(value, numbers.Real | np.bool_)):
        raise SynlossError(
            f"{name} returned a {type(value).__name__}. Allowed: a number, None, or a dict of them."
        )
    return float(value) if value is not None and math.isfinite(value) else None
