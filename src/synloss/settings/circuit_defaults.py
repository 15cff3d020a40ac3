"""What a circuit file means for the other settings of a study."""

from synloss.settings import Settings
from synloss.settings.sections import assemble, values_of

_SWITCHES = ("theory.enabled", "stability.enabled", "capacity.enabled")
_GRIDS = ("weights", "course.weights")
# Unless the user sets them, these keys have a circuit's own J.
WEIGHT_KEYS = (*_GRIDS, "examples.weight", "examples.stable_weight", "examples.chaotic_weight")
# While a sweep leaves the circuit open, this further entry of the settings lists the unset ones.
AT_OWN_WEIGHT = "at_own_weight"


def for_circuit(settings: Settings) -> Settings:
    """Return the settings without what a circuit file lacks, and with its J where none is set.

    In a sweep, this goes as far as all combinations agree. The others follow one by one.
    """
    values = values_of(settings)
    circuits = settings.sweep.get("network.circuit", [settings.network.circuit])
    weights = {circuit["weight"] if circuit else None for circuit in circuits}
    if None not in weights:
        values |= dict.fromkeys(_SWITCHES, False)
    if len(weights) == 1:
        unset, (weight,) = values.pop(AT_OWN_WEIGHT, ()), weights
        if weight:
            values |= {key: (weight,) if key in _GRIDS else weight for key in unset}
    return assemble(values)
