"""The neuron models of NEST that `neuron.model` may name, and how our keys map onto them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

PAPERS_MODEL = "iaf_psc_exp_ps"
SHARED_KEYS = ("tau_m", "tau_s", "tau_ref", "capacitance", "threshold", "reset")


class ModelFacts(NamedTuple):
    """What synloss needs to know of one model."""

    names: Mapping[str, str]  # NEST's parameter for each key of `neuron` that the model has
    cost: float  # of a run, relative to the paper's model
    conductances: bool = False  # whether weights are conductances; g is then their ratio
    soft_threshold: bool = False  # whether the threshold also shapes the potential below it
    state: tuple[str, ...] = ()  # if it has no threshold: the variables of its state at rest


def _without(names: Mapping[str, str], key: str) -> dict[str, str]:
    return {ours: theirs for ours, theirs in names.items() if ours != key}


_CURRENT = dict(zip(SHARED_KEYS, "tau_m tau_syn_ex t_ref C_m V_th V_reset".split(), strict=True))
_DELTA = _without(_CURRENT, "tau_s")  # its synapses act in an instant
_LEAK = _CURRENT | {"tau_m": "g_L"}  # the leak conductance is capacitance / tau_m
MODELS = {
    PAPERS_MODEL: ModelFacts(_CURRENT, 1.0),
    "iaf_psc_alpha_ps": ModelFacts(_CURRENT, 1.0),
    "iaf_psc_delta_ps": ModelFacts(_DELTA, 0.5),
    "iaf_psc_exp": ModelFacts(_CURRENT, 0.3),
    "iaf_psc_alpha": ModelFacts(_CURRENT, 0.3),
    "iaf_psc_delta": ModelFacts(_DELTA, 0.3),
    "mat2_psc_exp": ModelFacts(_without(_CURRENT, "reset") | {"threshold": "omega"}, 0.3),
    "izhikevich": ModelFacts({}, 0.3, state=("V_m", "U_m")),
    "iaf_cond_exp": ModelFacts(_LEAK, 7.0, conductances=True),
    "iaf_cond_alpha": ModelFacts(_LEAK, 7.0, conductances=True),
    "aeif_psc_exp": ModelFacts(_LEAK, 20.0, soft_threshold=True),
    "aeif_cond_exp": ModelFacts(_LEAK, 20.0, conductances=True, soft_threshold=True),
    "hh_psc_alpha": ModelFacts(
        {"tau_s": "tau_syn_ex"}, 28.0, state=("V_m", "Act_m", "Inact_h", "Act_n")
    ),
}


def has_precise_times(model: str) -> bool:
    """Return whether a model takes spikes at their exact times. The others round them up."""
    return model.endswith("_ps")


def has_exponential_currents(model: str) -> bool:
    """Return whether an input causes a current that jumps, and then decays exponentially."""
    return "_psc_exp" in model


def neuron_values(neuron: Any, population: str) -> dict[str, Any]:
    """Return the keys of the section `neuron` as they hold for population "E" or "I"."""
    values = {key: getattr(neuron, key) for key in (*SHARED_KEYS, "tau_inh", "parameters")}
    values["model"] = neuron.model or PAPERS_MODEL
    if population == "E":
        return values
    overrides = {key: value for key, value in vars(neuron.inhibitory).items() if value is not None}
    # The parameters of one model mean nothing to another.
    inherited = values["parameters"] if overrides.get("model") in (None, values["model"]) else {}
    return values | overrides | {"parameters": inherited | overrides["parameters"]}
