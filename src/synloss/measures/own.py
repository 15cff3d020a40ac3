"""Makes measures of the user's functions."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from synloss.errors import SynlossError
from synloss.measures.measure import Measure, Observation
from synloss.measures.own_files import OwnMeasure, claim_column, load_measures, users_traceback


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


def own_measures(names: Iterable[str]) -> list[Measure]:
    """Return a measure for each "file.py:function"."""
    loaded = load_measures(names)
    owners = {column: one.name for one in loaded for column in one.columns}
    return [Measure(one.columns, compute=partial(_compute, one, owners)) for one in loaded]


def _compute(measure: OwnMeasure, owners: dict[str, str], seen: Observation) -> dict[str, Any]:
    (scenario, realization, loss), scale = seen.condition, seen.run.notes["scale"]
    run = Run(
        seen.run.weight, loss, scenario, realization, scale, seen.duration, *map(seen.size, "EI")
    )
    try:
        result = measure.function(seen.spikes.frame(run.duration, run.size_exc, run.size_inh), run)
    except (Exception, SystemExit) as error:
        raise SynlossError(f"{measure.name} failed:\n{users_traceback(error)}") from None
    if result is None:
        return dict.fromkeys(measure.columns)
    if not isinstance(result, Mapping):
        result = {measure.name.rpartition(":")[2]: result}
    for column in result:
        claim_column(column, measure.name, owners)
    return {column: _number(value, measure.name) for column, value in result.items()}


def _number(value: Any, name: str) -> float | None:
    value = value[()] if type(value) is np.ndarray and value.ndim == 0 else value
    if not (value is None or isinstance(value, numbers.Real | np.bool_)):
        raise SynlossError(
            f"{name} returned a {type(value).__name__}. Allowed: a number, None, or a dict of them."
        )
    return float(value) if value is not None and math.isfinite(value) else None
