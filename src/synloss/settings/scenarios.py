"""The scenarios: how much homeostasis follows a loss. Other code asks here what one implies."""

import math
from typing import Any, NamedTuple

NO_HOMEOSTASIS, UNLIMITED, LIMITED = SCENARIOS = ("none", "unlimited", "limited")
COMPENSATED = (UNLIMITED, LIMITED)
# Without a loss all scenarios give the same network, which is run once under this name.
INTACT = "intact"
# The values of the column `calibration` that say that homeostasis missed its target.
MISSED = ("exhausted", "unreachable", "oscillating", "runaway")
CAPPED = "capped"  # its value where the limit binds


class Condition(NamedTuple):
    """Which network is run, and what has happened to it. With a weight J, it fixes one run."""

    scenario: str
    realization: int
    loss: float

    @classmethod
    def of(cls, scenario: str, realization: int, loss: float) -> "Condition":
        """Return the condition under which a row of a table is run: INTACT at loss 0."""
        return cls(scenario if loss else INTACT, realization, loss)

    def intact(self) -> "Condition":
        """Return the condition of the same realization before any loss."""
        return Condition(INTACT, self.realization, 0.0)

    def columns(self) -> dict[str, Any]:
        """Return the condition as the first columns of a job's rows."""
        return {"loss": self.loss, "realization": self.realization, "scenario": self.scenario}


def is_compensated(scenario: str) -> bool:
    return scenario in COMPENSATED


def factor_limit(settings: Any, scenario: str) -> float:
    """Return the largest homeostatic factor that a scenario allows. The smallest is its inverse."""
    return settings.homeostasis.limit if scenario == LIMITED else math.inf
