"""From what a user wrote to checked settings, or to one message with all that is wrong.

This checks each value alone. synloss.experiments.checks adds what depends on several.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from synloss.errors import SettingsError
from synloss.settings.circuit_defaults import AT_OWN_WEIGHT, WEIGHT_KEYS, for_circuit
from synloss.settings.defaults import DEFAULTS
from synloss.settings.layers import dotted, has_entries, is_unset
from synloss.settings.scenarios import INTACT
from synloss.settings.schema import KEYS, Arguments, Settings
from synloss.settings.sections import assemble
from synloss.settings.suggestions import not_a_setting
from synloss.settings.sweep_parsing import parse_sweep
from synloss.settings.sweeps import NAME
from synloss.settings.validation import checked


def parse_settings(values: Mapping[str, Any]) -> Settings:
    """Return the settings with these values, nested or by dotted key, and the defaults."""
    if not isinstance(values, Mapping):
        raise SettingsError(not_a_setting("", values))
    given = dotted(values)
    left_open = given.pop(AT_OWN_WEIGHT, ())  # by settings that have been parsed before
    stated = parse_values({key: given[key] for key in given if key not in left_open})
    unset = tuple(key for key in WEIGHT_KEYS if key not in stated)
    return for_circuit(assemble(DEFAULTS | stated | {AT_OWN_WEIGHT: unset}))


def parse_arguments(**given: Any) -> Arguments:
    """Return the arguments of a Python function, checked, with defaults for the others."""
    parsed = checked(Arguments, given)
    if parsed.scenario == INTACT and parsed.loss:
        raise SettingsError(f"loss is {parsed.loss:g}. Allowed with the scenario intact: 0.")
    return parsed


def parse_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the checked form of values that are given by dotted key."""
    complaints = [not_a_setting(key, values[key]) for key in values if key not in KEYS]
    known = {key: values[key] for key in KEYS if key in values and not is_unset(values[key])}
    if "sweep" in known:
        known["sweep"] = sweep = parse_sweep(known["sweep"], DEFAULTS | known)
        # These mappings are now part of each swept value, and need not be complete by themselves.
        # If they stayed, parsing the result again would bring back entries that a value removed.
        for key in filter(has_entries, sweep):
            if NAME not in sweep and isinstance(known.get(key), Mapping):
                del known[key]
    parsed = {}
    for key, value in known.items():
        try:
            parsed[key] = checked(KEYS[key].kind, value, key)
        except SettingsError as error:
            complaints.append(str(error))
    refuse(complaints)
    return parsed


def refuse(complaints: Iterable[str]) -> None:
    """Raise one SettingsError with all the complaints, if there are any."""
    if message := "\n".join(complaints):
        raise SettingsError(message)
