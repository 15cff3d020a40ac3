"""Keys that have an effect only while another key has a certain value. Otherwise they are idle."""

from collections.abc import Mapping
from typing import Any

_NEEDS = {
    "lesion": ("damage.kind", "synapses"),
    "damage.spread": ("damage.kind", "synapses"),
    "damage.populations": ("damage.kind", "neurons"),
    "homeostasis.scales": ("homeostasis.mechanism", "synapses"),
}


def idle_keys(values: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """Return the keys that are idle under these values, each with the key and value it needs."""
    return {key: (on, one) for key, (on, one) in _NEEDS.items() if values.get(on, one) != one}


def in_effect(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values without the idle keys."""
    idle = idle_keys(values)
    return {key: value for key, value in values.items() if key not in idle}
