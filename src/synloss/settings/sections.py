"""Checked settings as the code uses them: frozen sections, with a dotted key for each value."""

import json
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, TypeVar

from synloss.errors import SettingsError
from synloss.settings.defaults import DEFAULTS, from_json
from synloss.settings.names import CIRCUIT_FILE

AnySettings = TypeVar("AnySettings")
SECTIONS = sorted(  # in the order of the keys, but a section within another comes first
    dict.fromkeys(key.rpartition(".")[0] for key in DEFAULTS if "." in key),
    key=lambda section: -section.count("."),
)


class Section(SimpleNamespace):
    """Settings as attributes, which cannot be changed."""

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"Cannot set {name}. `changed` makes a copy with other values.")

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"There is no setting {name} here. A job has those of its recipe.")


class DefaultSettings(Section):
    """All settings at their defaults."""

    def __init__(self) -> None:
        super().__init__(**vars(assemble(DEFAULTS)))


def assemble(values: Mapping[str, Any]) -> Any:
    """Return settings with exactly these checked values, which are given by dotted key.

    Reading any other key raises AttributeError. So a job cannot use a setting that its rule has
    not declared, which would leave its output stale after a change.
    """
    members: dict[str, dict[str, Any]] = {section: {} for section in ("", *SECTIONS)}
    for key, value in values.items():
        section, _, name = key.rpartition(".")
        members[section][name] = value
    for key in SECTIONS:
        section, _, name = key.rpartition(".")
        members[section][name] = Section(**members[key])
    return Section(**members[""])


def values_of(settings: Any) -> dict[str, Any]:
    """Return the values in the settings, or in a section, by dotted key."""
    found: dict[str, Any] = {}
    for name, value in vars(settings).items():
        if isinstance(value, Section):
            found |= {f"{name}.{key}": inner for key, inner in values_of(value).items()}
        else:
            found[name] = value
    return found


def changed(settings: AnySettings, changes: Mapping[str, Any]) -> AnySettings:
    """Return a copy of the settings with other values for some dotted keys, unchecked."""
    return assemble(values_of(settings) | dict(changes))


def is_within(key: str, *sections: str) -> bool:
    """Return whether a dotted key is one of these keys, or lies in one of these sections."""
    return any(f"{key}.".startswith(f"{name}.") for name in sections)


def nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    """Return values that are given by dotted key, nested as in a config file."""
    root: dict[str, Any] = {}
    for key, value in flat.items():
        owner, (*sections, name) = root, key.split(".")
        for section in sections:
            owner = owner.setdefault(section, {})
        owner[name] = value
    return root


def flatten(settings: Any) -> dict[str, Any]:
    """Return the values by dotted key, as a stored file gives them back: tuples become lists."""

    def refuse(given: Any) -> None:
        raise SettingsError(f"The config holds {given!r}. Allowed in a study: file.py:function.")

    return json.loads(json.dumps(values_of(settings), default=refuse))


def restored(stored: Mapping[str, Any]) -> Any:
    """Return the settings with exactly these values, which `flatten` has given."""
    return assemble({key: from_json(key, stored[key]) for key in DEFAULTS if key in stored})


def without_labels(key: str, value: Any) -> Any:
    """Return a setting's value without what changes no number: a circuit's path and reference."""
    if key == "network.circuit" and value:
        return {name: value[name] for name in value if name not in (CIRCUIT_FILE, "reference")}
    return value
