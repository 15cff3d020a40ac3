"""The keys of the course of the disease, with its schedule and its treatments."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from synloss.errors import SettingsError
from synloss.settings.mapping_types import Changes, Label, entries
from synloss.settings.name_types import Flag, Scenarios
from synloss.settings.number_types import ROUNDED, Duration, Number, Weights, in_unit
from synloss.settings.scenarios import SCENARIOS
from synloss.settings.spellings import is_nothing
from synloss.settings.treatments import EFFECTS, path_name
from synloss.settings.validation import Model, Spelling, allowed, checked

_LONGEST_FOLDER = 255  # letters
Year = Annotated[float, in_unit("years"), ROUNDED, Field(ge=0, le=10_000)]
Span = Annotated[float, in_unit("years"), ROUNDED, Field(gt=0, le=10_000)]
LossRate = Annotated[Number, ROUNDED, Field(ge=0, le=100)]
Divisor = Annotated[Number, Field(ge=0.01, le=100)]


class TreatmentKeys(Model):
    """What holds from `start` up to `end`, in place of the study's own values."""

    start: Year | None = None
    end: Year | None = None
    limit: Annotated[Number, ROUNDED, Field(ge=1, le=1e6)] | None = None
    tau: Span | None = None
    target: Annotated[Number, ROUNDED, Field(gt=0, le=100)] | None = None
    loss_rate: LossRate | None = None
    changes: Changes = {}


def _treatment(given: Any) -> dict[str, Any]:
    """Return the values that a treatment states, with its start."""
    keys = checked(TreatmentKeys, given)
    treatment = {"start": 0.0} | {field: value for field, value in keys if value not in (None, {})}
    if len(path_name(treatment)) > _LONGEST_FOLDER:
        raise SettingsError("It has too many changes to name its folder. Allowed: fewer, by tags.")
    if not treatment.keys() & EFFECTS:
        raise ValueError("That changes nothing.")
    if (end := treatment.get("end", math.inf)) <= (start := treatment["start"]):
        raise SettingsError(f"end is {end:g}. Allowed: after its start ({start:g}).")
    return treatment


def _schedule(value: Any) -> dict[float, float]:
    """Return a factor for each of some years, in order, with 1 for a missing year 0."""
    if not (is_nothing(value) or isinstance(value, Mapping)):
        raise ValueError
    schedule: dict[float, float] = {}
    for given, factor in ({} if is_nothing(value) else value).items():
        if (year := checked(Year, given, "A year")) in schedule:
            raise ValueError(f"Year {year:g} is given twice.")
        schedule[year] = checked(Divisor, factor, f"The factor of year {year:g}")
    return dict(sorted(({0.0: 1.0} | schedule).items()))


_A_SCHEDULE = f"a factor for each of some years; each {allowed(Divisor)}"
_A_TREATMENT = f"start and end in years, and any of {', '.join(EFFECTS)}"
Schedule = Annotated[dict[float, float], Spelling(_schedule, allowed=_A_SCHEDULE)]
Treatment = Annotated[dict[str, Any], Spelling(_treatment, allowed=_A_TREATMENT)]
_NAMED = Spelling(entries, allowed=f"for each name: {_A_TREATMENT}")


class Course(Model):
    enabled: Flag = False
    """Whether a study follows [the disease in time](../docs/course.md) too."""
    weights: Weights = (1.4,)
    """Values of J for it."""
    years: Span = 20
    """Length of a course; a multiple of `course.step`."""
    step: Span = 0.1
    """Time between two runs of a course; at most a fifth of `course.tau`."""
    window: Duration = 2000
    """Length of each of these runs."""
    loss_rate: LossRate = 0.05
    """Rate of loss: about this share of the remaining synapses is lost each year."""
    tau: Span = 1
    """Time constant of homeostasis."""
    excitability: Schedule = {0: 1}
    """Divisor of the E neurons' threshold, by year. It is linear between, and constant after."""
    toxicity: Annotated[Number, Field(ge=0, le=1000)] = 0
    """How much hyperactivity speeds up the loss: at twice the healthy rate, by 1 + toxicity."""
    treatments: Annotated[dict[Label, Treatment], _NAMED] = {}
    """[Treatments](../docs/course.md#treatments), each of which gets a course of its own."""
    treated: Scenarios = SCENARIOS
    """Scenarios that get the treatments. The others run untreated only."""
