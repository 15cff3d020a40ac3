"""Says what a user may have meant by a key that is not a setting."""

from difflib import get_close_matches
from typing import Any

from synloss.settings.defaults import DEFAULTS
from synloss.settings.spellings import shown

# Names from NEST, Brian2, PyNN and the paper, in lower case and without underscores.
_OTHER_NAMES = {
    "neuron.capacitance": "cm c cmem",
    "neuron.threshold": "vth vt vthresh vthreshold theta",
    "neuron.reset": "vreset vr",
    "neuron.tau_ref": "tref taurefrac refractory taur",
    "neuron.tau_s": "tausyn tausynex tausynin tausyne tausyni",
    "neuron.tau_m": "taumem",
    "network.size_exc": "n ne nexc order",
    "network.density": "epsilon p indegree k",
    "network.inh_ratio": "gamma ni ninh",
    "network.delay": "d",
    "simulation.resolution": "dt h timestep",
    "simulation.duration": "t simtime tsim",
    "drive.rate": "nux nuext prate",
    "drive.weight": "jx jext",
    "weights": "j jex",
    "seed": "rngseed",
}
# Parameters of other simulators that this model lacks, each with the reason.
_NO_SUCH_SETTING = {
    ("el", "vrest"): "Potentials count from rest: subtract it from the threshold and the reset.",
    ("vm", "v0", "vinit"): "Initial potentials are drawn between rest and neuron.threshold.",
    ("ie", "ioffset"): "For a constant current in pA, write `neuron.parameters: {I_e: 100}`.",
}


def not_a_setting(key: str, value: Any) -> str:
    """Return the complaint about a key that is no setting. It may be a section."""
    if names := _names_in(key):
        return f"{key or 'The config'} is {shown(value)}. Allowed: a mapping of {', '.join(names)}."
    section, dot, name = key.lower().rpartition(".")
    siblings, plain = _names_in(section), name.replace("_", "")
    meant = (
        [known for known in DEFAULTS if known.rpartition(".")[2] == name]
        or [known for known, others in _OTHER_NAMES.items() if plain in others.split()]
        or [section + dot + close for close in get_close_matches(name, siblings, n=1)]
        or get_close_matches(key.lower(), DEFAULTS, n=1, cutoff=0.7)
    )
    hint = f"Did you mean {' or '.join(meant)}? " if meant else ""
    hint = next((f"{why} " for names, why in _NO_SUCH_SETTING.items() if plain in names), hint)
    return f"{key} is not a setting. {hint}Allowed here: {', '.join(siblings or _names_in(''))}."


def _names_in(section: str) -> list[str]:
    """Return the names directly within a section, or none if there is no such section."""
    prefix = f"{section}." if section else ""
    inside = (key.removeprefix(prefix) for key in DEFAULTS if key.startswith(prefix))
    return list(dict.fromkeys(key.partition(".")[0] for key in inside))
