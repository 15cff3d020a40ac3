"""Values as people type them."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

_NOTHING = ("", "~", "null", "none")


def is_nothing(value: Any) -> bool:
    """Return whether `value` is None, or one of the ways to write it in YAML."""
    return value is None or (isinstance(value, str) and value.strip().lower() in _NOTHING)


def as_items(value: Any) -> list[Any]:
    """Return `value` as a list. A single value becomes a list of one."""
    is_list = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    is_list = is_list and getattr(value, "ndim", 1) > 0
    return [plain(item) for item in value] if is_list else [value]


def plain(value: Any) -> Any:
    """Return a NumPy float as the Python float that it prints as, so float32's 1.1 stays 1.1.

    An array without dimensions gives its one value. Its subclasses, which may carry a unit, come
    back unchanged like everything else, so that the unit is never dropped silently.
    """
    value = value[()] if type(value) is np.ndarray and value.ndim == 0 else value
    return float(str(value)) if isinstance(value, np.floating) else value


def with_nulls(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return values that may be from a table's row, with None where that has made NaN of it."""
    return {key: None if str(values[key]) in ("nan", "<NA>") else values[key] for key in values}


def shown(value: Any) -> str:
    """Return a value for a message, without quotes, as config files are read as text."""
    try:
        return reprlib.repr(value).removesuffix(".0").replace("'", "") or "empty"
    except ValueError:  # Python refuses to print it
        return "a number with thousands of digits"


def is_range(value: Any) -> bool:
    """Return whether `value` is a range of numbers, unlike any other mapping."""
    return isinstance(value, Mapping) and set(value) == {"start", "stop", "step"}
