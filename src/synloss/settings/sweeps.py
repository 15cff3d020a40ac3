"""A sweep: several values for some keys, and the settings of each combination of them."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

from synloss.settings.kinds import Choice, Grid, Kind, Number, OrNothing, as_items
from synloss.settings.layers import dotted
from synloss.settings.model import MODEL_KEYS, spelled
from synloss.settings.schema import KEYS, Settings
from synloss.settings.sections import changed
from synloss.settings.suggestions import suggest

MOST_COMBINATIONS = 1000
Combination = dict[str, Any]  # one value for each swept key


def parse_sweep(given: Mapping[str, Any]) -> dict[str, tuple[Any, ...]]:
    """Return the values of each swept key, in one order however they were written."""
    lists = dotted(given)
    for key in sorted(set(lists) - set(MODEL_KEYS)):
        cause = "cannot be swept. " if key in KEYS else f"is not a setting. {suggest(key, [*KEYS])}"
        sections = dict.fromkeys(one.partition(".")[0] for one in MODEL_KEYS)
        raise ValueError(f"{key} {cause}Allowed: any keys of {', '.join(sections)}.")
    sweep = {key: _values(key, KEYS[key].kind, lists[key]) for key in sorted(lists)}
    if (count := math.prod(map(len, sweep.values()))) > MOST_COMBINATIONS:
        raise ValueError(f"That gives {count:,} combinations. Allowed: {MOST_COMBINATIONS:,}.")
    return sweep


def combinations(sweep: Mapping[str, Any]) -> list[Combination]:
    """Return all combinations of the swept values. Without a sweep there is one, which is empty."""
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def combined(settings: Settings, combination: Combination) -> Settings:
    """Return the settings of one combination, which have no sweep."""
    return changed(settings, combination | {"sweep": {}})


def described(combination: Combination) -> str:
    """Return a combination in words, such as "network.g 5, lesion EE+IE"."""
    return ", ".join(f"{key} {spelled(value)}" for key, value in combination.items())


def _values(key: str, kind: Kind, given: Any) -> tuple[Any, ...]:
    number = kind.kind if isinstance(kind, OrNothing) else kind
    values: set[Any] = set()
    for item in as_items(given):
        try:
            if isinstance(item, Mapping) and isinstance(number, Number):
                values.update(Grid(number).parse(item))
            else:
                values.add(kind.parse(item))
        except ValueError as error:
            raise ValueError(f"{key} has {item}. {error}") from None
    if not values:
        raise ValueError(f"{key} has no value. Allowed: a list; each {kind.allowed()}.")
    rank = kind.options.index if isinstance(kind, Choice) else lambda one: (one is None, one)
    return tuple(sorted(values, key=rank))
