"""The kinds of value that only the section `course` has: a schedule, and treatments."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from synloss.settings.change_kinds import Changes
from synloss.settings.kinds import Entries, Kind, is_nothing, plain
from synloss.settings.number_kinds import GridValue, Number, is_range
from synloss.settings.treatments import EFFECTS, UNTREATED, path_name

YEAR = GridValue("years", least=0, most=10_000)
SPAN = GridValue("years", above=0, most=10_000)
LOSS_RATE = GridValue(least=0, most=100)
_FIELD_KINDS: dict[str, Kind] = {
    "start": YEAR,
    "end": YEAR,
    "limit": GridValue(least=1, most=1e6),
    "tau": SPAN,
    "target": GridValue(above=0, most=100),
    "loss_rate": LOSS_RATE,
    "changes": Changes(),
}
_LONGEST_FOLDER = 255  # letters


@dataclass(frozen=True)
class Schedule(Kind):
    """A factor for each of some years. It comes back in order, with 1 for a missing year 0."""

    factor: Number

    def allowed(self) -> str:
        return f"a factor for each of some years; each {self.factor.allowed()}"

    def parse(self, value: Any) -> dict[float, float]:
        if not (isinstance(value, Mapping) or is_nothing(value)):
            raise self.refuse("Write, for instance, {0: 1, 2: 1.4}.")
        schedule: dict[float, float] = {}
        for given, factor in () if is_nothing(value) else value.items():
            if (year := _parsed("A year", YEAR, given)) in schedule:
                raise self.refuse(f"Year {year:g} is given twice.")
            schedule[year] = _parsed(f"The factor of year {year:g}", self.factor, factor)
        return dict(sorted(({0.0: 1.0} | schedule).items()))


class Treatments(Entries):
    """Treatments by name. They come back in the order of their names."""

    def allowed(self) -> str:
        return f"for each name: start and end in years, and any of {', '.join(EFFECTS)}"

    def path(self, name: str, value: Any) -> list[str]:
        """Split late.limit, but not a name such as "from 2.5": a name ends where a field begins."""
        words = name.split(".")
        is_number = is_range(value) or not isinstance(value, Mapping)
        for at, kind in enumerate(map(_FIELD_KINDS.get, words[1:]), 1):
            if isinstance(kind, Entries) or (kind and is_number and at == len(words) - 1):
                return [".".join(words[:at]), *words[at:]]
        return [name]

    def parse(self, value: Any) -> dict[str, dict[str, Any]]:
        named = self.entries(value, "{late: {start: 5, limit: 2}}")
        return {name: self._treatment(name, given) for name, given in named.items()}

    def _treatment(self, name: str, given: Any) -> dict[str, Any]:
        if name.strip().lower() in ("", UNTREATED):
            raise self.refuse(f"A name must not be empty, and {UNTREATED} is the untreated course.")
        if not isinstance(given, Mapping):
            raise self.refuse(f"{name} is {given}, and not such as {{start: 5, limit: 2}}.")
        for field in given.keys() - _FIELD_KINDS:
            raise self.refuse(f"{name} has {field}, which is unknown.")
        treatment = {"start": 0.0} | {
            field: _parsed(f"{field} of {name}", kind, given[field])
            for field, kind in _FIELD_KINDS.items()
            if not is_nothing(given.get(field))
        }
        if not treatment.get("changes", True):
            del treatment["changes"]
        if len(path_name(treatment)) > _LONGEST_FOLDER:
            raise ValueError(
                f"{name} has too many changes to name its folder. Allowed: fewer, by tags."
            )
        if not treatment.keys() & EFFECTS:
            raise self.refuse(f"{name} changes nothing.")
        if (end := treatment.get("end", math.inf)) <= treatment["start"]:
            raise ValueError(
                f"end of {name} is {end:g}. Allowed: after its start ({treatment['start']:g})."
            )
        return treatment


def _parsed(subject: str, kind: Kind, value: Any) -> Any:
    try:
        return kind.parse(plain(value))
    except ValueError as error:
        raise ValueError(f"{subject} is {value}. {error}") from None
