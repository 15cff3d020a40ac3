"""Lays settings from several sources over each other. Keys may be nested, dotted, or both."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from synloss.errors import SettingsError
from synloss.settings.defaults import DEFAULTS
from synloss.settings.names import KINDS, TREATMENT_FIELDS
from synloss.settings.sections import SECTIONS, is_within
from synloss.settings.spellings import is_nothing, is_range

_WHOLE = ("sweep", "course.excitability")
_UNSET = "<default>"  # the value of each key of a section that is set to null
Items = Iterable[tuple[Any, Any]]


def dotted(values: Mapping[Any, Any]) -> dict[str, Any]:
    """Return the values by dotted key: {"network": {"g": 5}} gives {"network.g": 5}."""
    flat: dict[str, Any] = {}
    for key, value, _ in _pairs(values.items(), ""):
        if key in flat:
            _refuse_repeated(key, flat[key], value)
        flat[key] = laid_over(flat.get(key), value)
    return flat


def in_turn(items: Items) -> dict[str, Any]:
    """Return one layer's (name, value) pairs by dotted key. Where two clash, the later wins."""
    flat: dict[str, Any] = {}
    for key, value, is_part in _pairs(items, ""):
        flat[key] = laid_over(flat.get(key), value) if is_part or key not in _WHOLE else value
    return flat


def merge(layers: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Return the values of all layers by dotted key. Later layers win, and mappings merge.

    A sweep or a schedule replaces the one before it, or no later layer could take a key out of it.
    """
    return in_turn(item for layer in layers for item in dotted(layer).items())


def laid_over(base: Any, value: Any, empties: bool = False) -> Any:
    """Return `value`, with the other entries of `base` wherever both are mappings.

    So {} changes nothing, unless it `empties` its mapping.
    """
    if not _are_mappings(base, value) or (empties and not value):
        return value
    return {**base, **{name: laid_over(base.get(name), value[name], empties) for name in value}}


def has_entries(key: str) -> bool:
    """Return whether a key is a setting whose value is a mapping of entries that merge."""
    return key != "sweep" and DEFAULTS.get(key) == {}


def is_unset(value: Any) -> bool:
    """Return whether a later layer has taken a key's value back, by setting its section to null."""
    return isinstance(value, str) and value == _UNSET


def _are_mappings(*values: Any) -> bool:
    return all(isinstance(value, Mapping) for value in values)


def _refuse_repeated(key: str, first: Any, second: Any) -> None:
    if not _are_mappings(first, second):
        raise SettingsError(f"{key} is given twice. Give each key once.")
    for name in sorted(first.keys() & second.keys()):
        _refuse_repeated(f"{key}.{name}", first[name], second[name])


def _pairs(items: Items, prefix: str) -> Iterator[tuple[str, Any, bool]]:
    """Yield each dotted key with a value, and whether that was written as only a part of it."""
    for name, value in items:
        key = f"{prefix}{name}"
        if owner := next((known for known in DEFAULTS if key.startswith(f"{known}.")), None):
            key, value = owner, {key.removeprefix(f"{owner}."): value}  # as in sweep.network.g
        if has_entries(key):
            yield from ((key, part, True) for part in _parts(value, key))
        elif not (key in SECTIONS and (isinstance(value, Mapping) or is_nothing(value))):
            yield key, value, bool(owner)
        elif isinstance(value, Mapping):
            yield from _pairs(value.items(), f"{key}.")
        elif value:  # the word null; a section whose lines are all commented out changes nothing
            yield from ((k, _UNSET, False) for k in DEFAULTS if is_within(k, key))


def _parts(value: Any, key: str = "") -> Iterator[Any]:
    """Yield a mapping for each innermost value of a key's entries, with dotted names nested."""
    if not (isinstance(value, Mapping) and value):
        yield value
        return
    for name, item in value.items():
        for part in _parts(item):
            for step in reversed(_steps(key, str(name), item)):
                part = {step: part}
            yield part


def _steps(key: str, name: str, value: Any) -> list[str]:
    """Split an entry's name at its dots, but for those in a name that the user has chosen."""
    words = name.split(".")
    if key in ("atlas.causes", "atlas.probes"):  # in "dose 0.5.threshold.E", it ends at the kind
        at = next((at for at, word in enumerate(words) if at and word in KINDS), len(words))
        return [".".join(words[:at]), *words[at:]]
    if key == "course.treatments":  # in "from 2.5.limit", the name ends where a field begins
        is_number = is_range(value) or not isinstance(value, Mapping)
        for at, word in enumerate(words[1:], 1):
            if word == "changes" or (
                is_number and word in TREATMENT_FIELDS and not words[at + 1 :]
            ):
                return [".".join(words[:at]), *words[at:]]
    return [name] if key in ("course.treatments", "recordings.types") else words
