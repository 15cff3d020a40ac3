"""The section `neuron`. A circuit file has the same keys for each of its populations."""

from typing import Any

from synloss.settings import kinds
from synloss.settings.neuron_models import MODELS
from synloss.settings.number_kinds import Number, Parameters
from synloss.settings.quantities import TIME_CONSTANT
from synloss.settings.sections import Section, key, section

_FROM_REST = "Potentials count from rest: for −50 mV with rest at −65 mV, write 15."
_THRESHOLD = Number("mV", above=0, most=1000, if_negative=_FROM_REST)
_CAPACITANCE, _RESET = Number("pF", least=0.001, most=1e6), Number("mV", least=-1000)
_MODEL = kinds.OrNothing(kinds.Choice(tuple(MODELS)))


class InhibitoryNeuron(Section):
    model: str | None = key(None, _MODEL)
    """Model of the I neurons; null takes `neuron.model`."""
    parameters: dict[str, Any] = key({}, Parameters())
    """Their further parameters, added to `neuron.parameters` if the model is the same."""
    tau_m: float | None = key(None, kinds.OrNothing(TIME_CONSTANT))
    """Their membrane time constant; null takes that of `neuron`, here and below."""
    tau_s: float | None = key(None, kinds.OrNothing(TIME_CONSTANT))
    """Time constant of all synaptic currents into them. For slower inhibition, use `tau_inh`."""
    tau_ref: float | None = key(None, kinds.OrNothing(TIME_CONSTANT))
    """Their refractory time."""
    capacitance: float | None = key(None, kinds.OrNothing(_CAPACITANCE))
    """Their membrane capacitance."""
    threshold: float | None = key(None, kinds.OrNothing(_THRESHOLD))
    """Their spike threshold, from rest."""
    reset: float | None = key(None, kinds.OrNothing(_RESET))
    """Their potential after a spike, from rest."""


class Neuron(Section):
    tau_m: float = key(20, TIME_CONSTANT)
    """Membrane time constant."""
    tau_s: float = key(2, TIME_CONSTANT)
    """Time constant of the synaptic current."""
    tau_ref: float = key(2, TIME_CONSTANT)
    """Refractory time; a multiple of the resolution."""
    capacitance: float = key(250, _CAPACITANCE)
    """Membrane capacitance. Weights are in mV, so in the paper's neuron it changes no spike."""
    threshold: float = key(15, _THRESHOLD)
    """Spike threshold, from rest."""
    reset: float = key(0, _RESET)
    """Potential after a spike, from rest."""
    model: str | None = key(None, _MODEL)
    """[One of NEST's neuron models](../docs/networks.md#other-neurons); null is the paper's."""
    parameters: dict[str, Any] = key({}, Parameters())
    """Further parameters of that model, in NEST's names and units."""
    tau_inh: float | None = key(None, kinds.OrNothing(TIME_CONSTANT))
    """Time constant of the inhibitory currents; null takes `tau_s`."""
    inhibitory: InhibitoryNeuron = section(InhibitoryNeuron)
