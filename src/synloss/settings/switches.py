"""Keys that have an effect only while another key has a certain value. Otherwise they are idle."""

from collections.abc import Mapping
from typing import Any

from synloss.settings.defaults import DEFAULTS, EXPERIMENT_SECTIONS
from synloss.settings.sections import is_within

# By key: its switch, and the values of that at which it has an effect.
_NEEDS = {
    "lesion": ("damage.kind", ["synapses"]),
    "damage.spread": ("damage.kind", ["synapses"]),
    "damage.populations": ("damage.kind", ["neurons"]),
    "homeostasis.scales": ("homeostasis.mechanism", ["synapses"]),
}
# The keys of the paper's network that a circuit file takes the place of.
IN_CIRCUIT_FILE = [
    key
    for key in DEFAULTS
    if is_within(key, "network", "neuron", "drive", "background")
    and key not in ("network.circuit", "network.scale")
]
_SEARCH = "homeostasis.scope", ["network"]
_ADAPTATION = "homeostasis.scope", ["neuron", "population"]
# Keys that no job reads while they are idle. No recipe needs to leave these out.
_STAGE_NEEDS: dict[str, tuple[str, list[Any]]] = {
    **{f"homeostasis.{k}": _SEARCH for k in "duration tolerance max_evaluations restores".split()},
    **{f"homeostasis.{k}": _ADAPTATION for k in ("epochs", "epoch_duration", "neuron_tolerance")},
    **{
        key: (f"{section}.enabled", [True])
        for section in EXPERIMENT_SECTIONS
        for key in DEFAULTS
        if key.startswith(f"{section}.")
    },
    "network.density": ("network.wiring", [None]),
    "damage.order": ("damage.kind", ["synapses"]),
}
_PAPERS_ONLY = (*IN_CIRCUIT_FILE, "perturbation.shift", "perturbation.scope")


def idle_keys(values: Mapping[str, Any]) -> dict[str, tuple[str, list[Any]]]:
    """Return the keys that are idle under these values, each with its switch and what it needs."""
    needs = _NEEDS | _STAGE_NEEDS
    if values.get("network.circuit"):
        needs |= dict.fromkeys(_PAPERS_ONLY, ("network.circuit", [None]))
    return {key: (on, due) for key, (on, due) in needs.items() if values.get(on, due[0]) not in due}


def in_effect(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values without the idle keys."""
    idle = idle_keys(values).keys() & _NEEDS
    return {key: value for key, value in values.items() if key not in idle}
