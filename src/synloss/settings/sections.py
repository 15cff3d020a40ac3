"""How settings are declared: typed sections, nested to any depth, with a dotted key for each value.

Sections are plain dataclasses, because every job imports them and a validation library would take
longer to import than many jobs take to run.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, NamedTuple, TypeVar, cast, dataclass_transform

from synloss.settings.kinds import Kind


class Key(NamedTuple):
    """The declaration of one setting."""

    default: Any  # as a user would write it
    kind: Kind


@dataclass_transform(frozen_default=True)
class Section:
    """A group of settings. Its fields are declared with `key` and `section`."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)


AnySection = TypeVar("AnySection", bound=Section)


def key(default: Any, kind: Kind) -> Any:
    """Return the dataclass field of a setting. The docstring below the field is its meaning."""
    declared = {"key": Key(default, kind)}
    # A plain default would be a class attribute, and stand in for a key that `assemble` left out.
    return field(default_factory=lambda: kind.parse(default), metadata=declared)


def section(inner: type[Section]) -> Any:
    """Return the dataclass field of a section within a section."""
    return field(default_factory=inner)


@cache
def keys_of(owner: Any) -> dict[str, Key]:
    """Return the declarations of all settings in a section's class, by dotted key."""
    found = {}
    for one in fields(owner):
        if one.metadata:
            found[one.name] = one.metadata["key"]
        else:
            found |= {
                f"{one.name}.{name}": key for name, key in keys_of(cast(Any, one.type)).items()
            }
    return found


def values_of(settings: Section) -> dict[str, Any]:
    """Return the values in a section, by dotted key."""
    found: dict[str, Any] = {}
    for name, value in vars(settings).items():
        if isinstance(value, Section):
            found |= {f"{name}.{key}": inner for key, inner in values_of(value).items()}
        else:
            found[name] = value
    return found


def assemble(owner: type[AnySection], values: Mapping[str, Any], prefix: str = "") -> AnySection:
    """Return a section with exactly these values, which are given by dotted key.

    Reading any other key raises AttributeError. So a job cannot use a setting that its rule has
    not declared, which would leave its output stale after a change.
    """
    made: Any = object.__new__(owner)
    for one in fields(made):
        if not one.metadata:
            vars(made)[one.name] = assemble(one.type, values, f"{prefix}{one.name}.")  # type: ignore[arg-type]
        elif prefix + one.name in values:
            vars(made)[one.name] = values[prefix + one.name]
    return made


def changed(settings: AnySection, changes: Mapping[str, Any]) -> AnySection:
    """Return a copy of the settings with other values for some dotted keys, unchecked."""
    return assemble(type(settings), values_of(settings) | dict(changes))


def is_within(key: str, *sections: str) -> bool:
    """Return whether a dotted key is one of these keys, or lies in one of these sections."""
    return any(f"{key}.".startswith(f"{name}.") for name in sections)
