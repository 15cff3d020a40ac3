"""Which settings describe the model, and where a study's model departs from the paper's."""

import hashlib
import re
from collections.abc import Iterable

from synloss.settings import Settings
from synloss.settings.defaults import DEFAULTS, EXPERIMENT_SECTIONS
from synloss.settings.names import CIRCUIT_FILE
from synloss.settings.scenarios import INTACT, is_compensated
from synloss.settings.sections import is_within, values_of
from synloss.settings.switches import in_effect

# These say which runs are made and what is done with them. Any other key, a new one too, is model.
_STUDY = """study engine realizations weights losses scenarios batch_width keep_spikes sweep
    analysis stability theory examples cross_check recordings figures"""
MODEL_KEYS = tuple(
    key for key in DEFAULTS if not is_within(key, *_STUDY.split(), *EXPERIMENT_SECTIONS)
)
# A sweep can also vary the further experiments, but for whether they run and on which grid.
_GRIDS = ("enabled", "weights", "losses", "realizations")
SWEEPABLE_KEYS = MODEL_KEYS + tuple(
    key for key in DEFAULTS if is_within(key, *EXPERIMENT_SECTIONS) and not key.endswith(_GRIDS)
)


def departure(settings: Settings, scenario: str, covered: Iterable[str]) -> str:
    """Return the first key of the model that is neither `covered` nor at its default.

    The result is the key with its value, such as "damage.spread 0.2", or empty if there is none.
    Keys that do not act in this scenario do not count.
    """
    free = [*covered, *([] if is_compensated(scenario) else ["homeostasis"])]
    free += ["lesion", "damage"] if scenario == INTACT else []
    for key, value in in_effect(values_of(settings)).items():
        if key in MODEL_KEYS and not is_within(key, *free) and value != DEFAULTS[key]:
            return f"{key} {spelled(value)}"
    return ""


def spelled(value: object) -> str:
    """Return the one spelling that a setting's value has in paths and labels."""
    if isinstance(value, list | tuple):
        return "+".join(map(spelled, value))
    if isinstance(value, dict) and isinstance(name := value.get(CIRCUIT_FILE), str):
        return name
    if isinstance(value, dict):
        return "+".join(f"{spelled(k)}={spelled(item)}" for k, item in value.items()) or "none"
    if callable(value):
        return getattr(value, "__name__", "a function")
    words = {"None": "null", "True": "true", "False": "false"}
    return value if isinstance(value, str) else words.get(str(value), str(value).removesuffix(".0"))


def folder_name(key: str, value: object) -> str:
    """Return the folder for one value of a swept key, such as network.g~5.

    A value that would not do in a path, such as that of a file, is shortened and gets a hash.
    """
    text = spelled(value)
    if not re.fullmatch(r"[\w.+-]{1,60}", text, re.ASCII):
        safe = re.sub(r"[^\w.+-]", "_", text, flags=re.ASCII)[-50:]
        text = f"{safe}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"
    return f"{key}~{text}"
