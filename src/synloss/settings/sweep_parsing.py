"""Checks a sweep as a user writes it, and brings it into the form that sweeps.py describes."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from synloss.errors import SettingsError
from synloss.settings.defaults import DEFAULTS
from synloss.settings.layers import dotted, has_entries, laid_over
from synloss.settings.model import SWEEPABLE_KEYS, spelled
from synloss.settings.number_types import numbers_in_range
from synloss.settings.schema import KEYS
from synloss.settings.spellings import as_items, is_nothing, is_range, shown
from synloss.settings.suggestions import not_a_setting
from synloss.settings.sweeps import NAME, combinations, described
from synloss.settings.validation import allowed, checked, is_number

MOST_COMBINATIONS = 1000
Swept = dict[str, tuple[Any, ...]]


def parse_sweep(given: Any, base: Mapping[str, Any]) -> Swept:
    """Return the values of each swept key. What a combination leaves out comes from `base`."""
    try:
        if not isinstance(given, Mapping):
            return _parse_list([] if is_nothing(given) else as_items(given), base)
        if NAME in given:  # a list that has been parsed before
            return _parse_list(combinations(given), DEFAULTS)
        lists = _model_values(given)
        sweep = {key: _values(key, lists[key], base[key]) for key in sorted(lists)}
        _limit(math.prod(map(len, sweep.values())))
        return sweep
    except ValueError as error:
        raise SettingsError(f"sweep is {shown(given)}. {error}") from None


def meant(key: str, given: Any, options: Sequence[Any]) -> list[Any]:
    """Return the values that `given` may stand for, where a sweep has these options for a key.

    It may be spelled as in a table's row. Of a mapping, the entries that tell it apart will do.
    """
    if isinstance(given, str) and (named := [one for one in options if spelled(one) == given]):
        return named[:1]  # without reading a circuit's file, which may be gone
    fitting = []
    if has_entries(key) and isinstance(given, Mapping):
        with suppress(ValueError):
            if (value := _value(key, given)) in options:
                return [value]
        for option in options:
            with suppress(ValueError):
                fitting.append(_value(key, laid_over(option, given)))
    fitting = [value for value in fitting if value in options] or fitting
    return list({spelled(value): value for value in fitting}.values()) or [given]


def _limit(count: int) -> None:
    if count > MOST_COMBINATIONS:
        raise ValueError(f"That gives {count:,} combinations. Allowed: {MOST_COMBINATIONS:,}.")


def _parse_list(items: Sequence[Any], base: Mapping[str, Any]) -> Swept:
    if not items:
        return {}
    if not all(isinstance(item, Mapping) for item in items):
        raise ValueError(f"Allowed: {allowed(KEYS['sweep'].kind)}, such as {{network.g: [5, 6]}}.")
    _limit(len(items))
    names, rows = [], []
    for item in map(dict, items):
        name = item.pop("name", None) or item.pop(NAME, None)
        values = _model_values(item)
        rows.append({key: _over(base[key], key, values[key]) for key in values})
        names.append(str(name).strip() if name else described(rows[-1]) or "unchanged")
        if names[-1] in names[:-1]:
            raise ValueError(f"Two combinations are called {names[-1]}. Allowed: each name once.")
    return {NAME: tuple(names)} | {
        key: tuple(row[key] if key in row else _value(key, base[key]) for row in rows)
        for key in sorted({key for row in rows for key in row})
    }


def _model_values(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values by dotted key, if all keys can be swept."""
    values = dotted(given)
    if key := min(values.keys() - SWEEPABLE_KEYS, default=None):
        if key not in KEYS:
            raise ValueError(not_a_setting(key, values[key]))
        sections = dict.fromkeys(known.partition(".")[0] for known in SWEEPABLE_KEYS)
        raise ValueError(f"{key} cannot be swept. Allowed: any keys of {', '.join(sections)}.")
    return values


def _values(key: str, given: Any, base: Any) -> tuple[Any, ...]:
    """Return the distinct values for one key, in order."""
    values = [_over(base, key, choice) for choice in _choices(key, key, given)]

    def rank(value: Any) -> Any:
        if KEYS[key].options and DEFAULTS[key] is not None:
            return KEYS[key].options.index(value)
        return value is None, _in_order(value)

    return tuple(sorted({spelled(value): value for value in values}.values(), key=rank))


def _choices(key: str, place: str, given: Any) -> list[Any]:
    """Return all values that a list stands for, at a `place` that is a key or one of its entries.

    Numbers may come as a range, and entries may hold lists and ranges at any depth.
    """
    choices: list[Any] = []
    for item in as_items(given):
        if is_range(item) or (isinstance(item, Mapping) and is_number(KEYS[key].kind)):
            try:
                choices += numbers_in_range(KEYS[key].unit, item)
            except ValueError as error:
                raise ValueError(f"{place} has {shown(item)}. {error}") from None
        elif isinstance(item, Mapping) and has_entries(key):
            lists = [_choices(key, f"{place}.{name}", item[name]) for name in item]
            _limit(math.prod(map(len, lists)))
            choices += (dict(zip(item, chosen, strict=True)) for chosen in product(*lists))
        else:
            choices.append(item)
    if not choices:
        raise ValueError(f"{place} has no value. Allowed: one or more.")
    return choices


def _over(base: Any, key: str, given: Any) -> Any:
    """Return a key's value in one combination. A mapping is laid over `base`, or {} empties it."""
    if has_entries(key):
        given = laid_over(base, dotted({key: given})[key], empties=True)
    return _value(key, given)


def _in_order(value: Any) -> Any:
    """Return a value in a form that can be sorted: mappings, nested or not, become lists."""
    return [(k, _in_order(v)) for k, v in value.items()] if isinstance(value, dict) else value


def _value(key: str, given: Any) -> Any:
    return checked(KEYS[key].kind, given, key)
