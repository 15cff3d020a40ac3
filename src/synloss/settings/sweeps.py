"""A sweep: several values for some keys, and the settings of each combination of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

from synloss.settings.kinds import Choice, Grid, Kind, Number, as_items, is_nothing
from synloss.settings.suggestions import suggest

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

SWEEPABLE = "seed lesion network neuron drive simulation damage homeostasis perturbation".split()  # noqa: SIM905
MOST_COMBINATIONS = 1000
Combination = dict[str, Any]  # by dotted key


@dataclass(frozen=True)
class Sweep(Kind):
    """Keys and values come in one order, however they were written."""

    kinds: Callable[[], Mapping[str, Kind]]  # of all keys

    def allowed(self) -> str:
        return f"a list of values for any keys of {', '.join(SWEEPABLE)}"

    def parse(self, value: Any) -> dict[str, tuple[Any, ...]]:
        kinds, given = self.kinds(), {} if is_nothing(value) else value
        if not isinstance(given, Mapping):
            raise self.refuse("Write, for instance, {network.g: [5, 6]}.")
        lists: dict[str, Any] = {}
        for key, values in _dotted(given):
            if key in lists:
                raise self.refuse(f"{key} is given twice.")
            if key not in kinds:
                raise self.refuse(f"{key} is not a setting. {suggest(key, list(kinds))}".strip())
            if key.split(".")[0] not in SWEEPABLE:
                raise self.refuse(f"{key} cannot be swept.")
            lists[key] = values
        sweep = {key: _values(key, kinds[key], lists[key]) for key in sorted(lists)}
        if (count := math.prod(map(len, sweep.values()))) > MOST_COMBINATIONS:
            raise ValueError(f"That gives {count:,} combinations. Allowed: {MOST_COMBINATIONS:,}.")
        return sweep


def combinations(sweep: Mapping[str, Any]) -> list[Combination]:
    """Without a sweep, there is one, and it is empty."""
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def combined(settings: Settings, combination: Combination) -> Settings:
    """The settings of one combination, which have no sweep."""
    changes: dict[str, Any] = {"sweep": {}}
    for key, value in combination.items():
        section, _, name = key.partition(".")
        owner = changes.get(section, getattr(settings, section))
        changes[section] = owner.model_copy(update={name: value}) if name else value
    return settings.model_copy(update=changes)


def spelled(value: Any) -> str:
    """The one spelling of a swept value in paths and labels."""
    if isinstance(value, list | tuple):
        return "+".join(value)
    return "null" if value is None else str(value).removesuffix(".0")


def described(combination: Combination) -> str:
    return ", ".join(f"{key} {spelled(value)}" for key, value in combination.items())


def _dotted(given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in given.items():
        if isinstance(value, Mapping) and key in SWEEPABLE and "start" not in value:
            yield from ((f"{key}.{name}", values) for name, values in value.items())
        else:
            yield str(key), value


def _values(key: str, kind: Kind, given: Any) -> tuple[Any, ...]:
    is_range = isinstance(given, Mapping) and isinstance(kind, Number)
    values = set()
    for item in [given] if is_range else as_items(given):
        try:
            values |= {*Grid(kind).parse(item)} if is_range else {kind.parse(item)}  # type: ignore[arg-type]
        except ValueError as error:
            raise ValueError(f"{key} has {item}. {error}") from None
    if not values:
        raise ValueError(f"{key} has no value. Allowed: a list; each {kind.allowed()}.")
    rank = kind.options.index if isinstance(kind, Choice) else lambda one: (one is None, one)
    return tuple(sorted(values, key=rank))
