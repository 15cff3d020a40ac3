"""From nested mappings to valid settings, or to one message with all that is wrong."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from synloss.errors import SettingsError
from synloss.settings.consistency import run_complaints, study_complaints
from synloss.settings.engine_limits import cautions, engine_complaints
from synloss.settings.files import nested
from synloss.settings.schema import Axes, Point, Section, Settings, fields
from synloss.settings.suggestions import suggest
from synloss.settings.sweeps import combinations, combined, described
from synloss.settings.switches import idle_keys

Parsed = TypeVar("Parsed", bound=Section)


def parse_settings(
    values: Mapping[str, Any], whole_study: bool = True, simulates: bool = True
) -> Settings:
    """Fill in the defaults and check. A single run needs no valid perturbation or analysis."""
    settings = _validate(Settings, nested(values) if isinstance(values, Mapping) else values)
    found: dict[str, str] = {}  # each complaint once, with the first combination that has it
    for combination in combinations(settings.sweep):
        for complaint in _complaints(combined(settings, combination), whole_study, simulates):
            found.setdefault(complaint, f"With {described(combination)}: " * bool(combination))
    refuse(where + complaint for complaint, where in found.items())
    return settings


def warnings_about(settings: Settings) -> list[str]:
    """A key that is idle in only some combinations of a sweep is no mistake."""
    variants = [combined(settings, one) for one in combinations(settings.sweep)]
    found = [caution for variant in variants for caution in cautions(variant)]
    every, defaults = [flatten(variant) for variant in variants], flatten(Settings())
    for key, (switch, value) in idle_keys(every[0]).items():
        is_set = any(values[key] != defaults[key] for values in every)
        if is_set and all(key in idle_keys(values) for values in every):
            found.append(f"{key} has no effect unless {switch} is {value}.")
    return list(dict.fromkeys(found))


def parse_point(**arguments: Any) -> Point:
    return _validate(Point, arguments)


def parse_sweep(lists: Mapping[str, Any]) -> dict[str, tuple[Any, ...]]:
    return _validate(Settings, {"sweep": lists}).sweep


def parse_axes(**arguments: Any) -> Axes:
    return _validate(Axes, arguments)


def refuse(complaints: Iterable[str]) -> None:
    if message := "\n".join(complaints):
        raise SettingsError(message)


def flatten(settings: Settings) -> dict[str, Any]:
    """The values by dotted key, as JSON would give them back."""
    flat: dict[str, Any] = {}
    for name, value in settings.model_dump(mode="json").items():
        is_section = isinstance(getattr(settings, name), Section)
        flat |= {f"{name}.{key}": value[key] for key in value} if is_section else {name: value}
    return flat


def _complaints(settings: Settings, whole_study: bool, simulates: bool) -> Iterator[str]:
    yield from run_complaints(settings)
    if simulates:
        yield from engine_complaints(settings, whole_study)
    if whole_study:
        yield from study_complaints(settings)


def _validate(section: type[Parsed], values: Mapping[str, Any]) -> Parsed:
    try:
        return section.model_validate(values)
    except ValidationError as error:
        raise SettingsError("\n".join(map(_describe, error.errors()))) from None


def _describe(error: Mapping[str, Any]) -> str:
    key, value = ".".join(map(str, error["loc"])), error["input"]
    if error["type"] in ("extra_forbidden", "invalid_key"):
        hint = suggest(key, [*dict(fields()), *Settings.model_fields])
        return f"{key} is not a setting. {hint}Allowed here: {_keys_in(key.rpartition('.')[0])}."
    if error["type"] == "value_error":
        return f"{key} is {_show(value)}. {error['ctx']['error']}"
    return f"{key or 'The config'} is {_show(value)}. Allowed: a mapping of {_keys_in(key)}."


def _show(value: Any) -> str:
    """Config files are read as text, and quotes would only confuse."""
    try:
        return reprlib.repr(value).replace("'", "") or "empty"
    except ValueError:  # Python refuses to print it
        return "a number with thousands of digits"


def _keys_in(section: str) -> str:
    field = Settings.model_fields.get(section)
    owner = type(field.default) if field and isinstance(field.default, Section) else Settings
    return ", ".join(owner.model_fields)
