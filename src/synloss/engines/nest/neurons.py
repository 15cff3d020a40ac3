"""Translates a neuron into NEST's parameters, and a PSP's peak in mV into NEST's weight.

Only the paper's neuron has a formula for that peak. For any other, it is measured: one neuron at
rest gets one spike, and the weight is adjusted until the peak is right. That resets NEST's kernel.
"""

from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any

import numpy as np

from synloss.engines.nest.library import nest, reset_kernel, simulate
from synloss.errors import SettingsError
from synloss.model.circuit import NeuronModel
from synloss.model.weights import psp_peak_per_current
from synloss.settings.neuron_models import MODELS

_SETTLING, _SHORTEST_PROBE = 2000.0, 100.0  # ms
_OUT_OF_REACH = 1e4  # mV: a threshold that no PSP reaches
_TOO_STRONG = 1e4  # mV: stands for a PSP that makes the neuron fire
_IGNITING, _ONE_SPIKE = -30.0, 8.0  # mV from which a neuron fires once; ms that this takes
_MOST_CONDUCTANCE = 100  # nS for each pF. With more, NEST's solver all but stands still.
_FIRST_WEIGHT, _GROWTH, _MOST_TRIES = 0.01, 1.5, 40
_EXACT, _CLOSE_ENOUGH = 1e-8, 1e-3  # relative errors of the peak


def parameters(neuron: NeuronModel, potential: float, threshold: float) -> dict[str, Any]:
    """Return NEST's parameters for a neuron with this initial potential and threshold, from rest.

    A model without a threshold starts at rest; `resting_state` gives those variables.
    """
    shared, names = _shared_parameters(neuron), MODELS[neuron.model].names
    if "threshold" not in names:
        return shared
    rest = shared["E_L"]
    return shared | {"V_m": rest + potential, names["threshold"]: rest + threshold}


@cache
def resting_state(neuron: NeuronModel, resolution: float) -> dict[str, float]:
    """Return the variables of a model without a threshold, after it has settled without input."""
    if not (variables := MODELS[neuron.model].state):
        return {}
    reset_kernel(resolution)
    node = _create(neuron, 1, parameters(neuron, 0, 0) | {"I_e": 0.0})
    simulate(round(_SETTLING / resolution) * resolution)
    state = {name: float(node.get(name)) for name in variables}
    if "t_ref" in node.get():
        _refuse_recounted_spikes(neuron, node, resolution)
    return state


def _refuse_recounted_spikes(neuron: NeuronModel, node: Any, resolution: float) -> None:
    """Without a threshold, NEST sees a spike at every step of its fall that t_ref does not mask."""
    nest.Connect(node, recorder := nest.Create("spike_recorder"), syn_spec={"delay": resolution})
    node.V_m = _IGNITING
    simulate(round(_ONE_SPIKE / resolution) * resolution)
    if (count := recorder.n_events) > 1:
        raise SettingsError(
            f"neuron.parameters give {neuron.model} a t_ref of {node.t_ref:g} ms, with which NEST "
            f"counts and sends each spike {count} times. Allowed: a t_ref that outlasts the fall "
            "of a spike, such as the default of 2 ms."
        )


@cache
def peak_per_weight(neuron: NeuronModel, peak: float, resolution: float) -> float:
    """Return `peak`, a PSP's peak in mV, over the weight in NEST's unit that causes it.

    The peak is negative for inhibition, and so is the weight.
    """
    if neuron.is_papers:
        return psp_peak_per_current(neuron)
    sign, size = np.sign(peak) or 1.0, abs(peak)

    def excess(weight: float) -> float:
        return _probe(neuron, sign * weight, resolution) - size

    weight = _FIRST_WEIGHT * size / max(_probe(neuron, sign * _FIRST_WEIGHT, resolution), 1e-12)
    most = _MOST_CONDUCTANCE * neuron.capacitance if MODELS[neuron.model].conductances else np.inf
    weight = min(weight, most)
    if size == 0 or abs(excess(weight)) <= _EXACT * size:  # as in every linear model
        return size / weight if size else 1.0
    from scipy.optimize import brentq

    tries = dict.fromkeys(min(weight * _GROWTH**power, most) for power in range(_MOST_TRIES))
    if high := next((trial for trial in tries if excess(trial) > 0), None):
        weight = brentq(excess, 0, high, rtol=_EXACT)
    if abs(excess(weight)) > _CLOSE_ENOUGH * size:
        raise SettingsError(
            f"No weight gives {neuron.model} a PSP of {peak:g} mV at rest: it fires first, or "
            "cannot get so far. Allowed: smaller weights of that sign, or other neuron.parameters."
        )
    return size / weight


def _probe(neuron: NeuronModel, weight: float, resolution: float) -> float:
    """Return how far one spike moves V from rest, in the weight's direction, in mV.

    An excitatory spike that makes the neuron fire counts as too strong. After inhibition the
    neuron may fire on the rebound, and only the time before that counts.
    """
    facts, state = MODELS[neuron.model], resting_state(neuron, resolution)
    unhindered = neuron if facts.soft_threshold else replace(neuron, threshold=_OUT_OF_REACH)
    reset_kernel(resolution)
    pair = _create(neuron, 2, parameters(neuron, 0, unhindered.threshold) | state | {"I_e": 0.0})
    source = nest.Create("spike_generator", params={"spike_times": [resolution]})
    meter = nest.Create("voltmeter", params={"interval": resolution})
    recorder = nest.Create("spike_recorder")
    nest.Connect(source, pair[0], syn_spec={"weight": float(weight), "delay": resolution})
    nest.Connect(meter, pair, syn_spec={"delay": resolution})
    nest.Connect(pair, recorder, syn_spec={"delay": resolution})
    taus = [value for name, value in pair[0].get().items() if name.startswith("tau_syn")]
    length = max(_SHORTEST_PROBE, 2 * neuron.tau_m, *np.multiply(5, taus))  # ms
    simulate(round(length / resolution) * resolution)
    first_spike = np.min(recorder.events["times"], initial=np.inf)
    if first_spike < np.inf and weight > 0:
        return _TOO_STRONG
    times, nodes, potentials = (np.asarray(meter.events[k]) for k in ("times", "senders", "V_m"))
    before = times < first_spike
    stimulated, control = (potentials[(nodes == node) & before] for node in pair.tolist())
    return float(np.max(np.sign(weight) * (stimulated - control), initial=0))


@cache
def _shared_parameters(neuron: NeuronModel) -> dict[str, Any]:
    """Return NEST's parameters that all neurons of a population have in common."""
    given, defaults = dict(neuron.parameters), nest.GetDefaults(neuron.model)
    if name := min(given.keys() - defaults.keys(), default=None):
        hint = "".join(f"Did you mean {near}? " for near in get_close_matches(name, defaults, 1))
        known = [key for key, value in defaults.items() if isinstance(value, float)]
        raise SettingsError(
            f"neuron.parameters has {name}, which {neuron.model} does not have. {hint}"
            f"Allowed: {', '.join(known)}."
        )
    # Other models keep NEST's resting potential, which their reversal potentials go with.
    rest = 0.0 if neuron.is_papers else given.get("E_L", defaults.get("E_L"))
    names, found = MODELS[neuron.model].names, dict[str, Any]()
    for key, name in names.items():
        found[name] = getattr(neuron, key) + (rest if key in ("threshold", "reset") else 0)
    if "g_L" in found:
        found["g_L"] = neuron.capacitance / neuron.tau_m
    if "tau_s" in names:
        found["tau_syn_in"] = neuron.tau_inh or neuron.tau_s
    if "threshold" in names:
        found["E_L"] = rest
    if neuron.steady:
        found["I_e"] = neuron.steady * neuron.capacitance / neuron.tau_m
    return found | given


def _create(neuron: NeuronModel, count: int, values: dict[str, Any]) -> Any:
    try:
        return nest.Create(neuron.model, count, values)
    except nest.NESTError as error:
        raise SettingsError(f"NEST refuses these settings for {neuron.model}: {error}") from None
