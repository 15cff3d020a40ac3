"""Checks a circuit against the other settings, and the groups and changes that these name."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from synloss.errors import SettingsError
from synloss.experiments.checks.common import complaint
from synloss.model.circuit import Circuit, Population
from synloss.settings import Settings
from synloss.settings.defaults import DEFAULTS
from synloss.settings.layers import dotted, is_unset
from synloss.settings.names import ON_PROJECTIONS, Factors, ends_of
from synloss.settings.neuron_models import MODELS
from synloss.settings.sections import values_of
from synloss.settings.sweeps import described
from synloss.settings.switches import IN_CIRCUIT_FILE, in_effect


def refuse_replaced_keys(variants: list[Settings], given: Mapping[str, Any]) -> None:
    """Refuse the keys of the paper's network beside a circuit, in any combination of a sweep.

    Those that are `given` count even at their defaults, unless a combination has the paper's
    network, or all are given, as in the settings of a stored study.
    """
    stated = {key for key, value in dotted(given).items() if not is_unset(value)}
    with_circuit = [values_of(variant) for variant in variants if variant.network.circuit]
    if len(with_circuit) < len(variants) or stated.issuperset(IN_CIRCUIT_FILE):
        stated = set()
    for values in with_circuit:
        keys = [key for key in IN_CIRCUIT_FILE if key in stated or values[key] != DEFAULTS[key]]
        if keys:
            raise SettingsError(
                f"network.circuit takes the place of {described({k: values[k] for k in keys})}. "
                "Allowed: these in the circuit file only. Remove them, and `weights` too if the "
                "circuit should run at its own J."
            )


def rule_complaints(settings: Settings, circuit: Circuit) -> Iterator[str]:
    """Yield a complaint for each population or projection that this scale or step rules out."""
    scale = settings.network.scale
    start, step = f"network.circuit is {circuit.name}, but", settings.simulation.resolution
    if empty := [name for name, population in circuit.populations.items() if not population.size]:
        yield complaint("network.scale", scale, "a larger one", f"leaves {empty[0]} no neuron")
        return
    chances = [rule.amount for rule in circuit.rules.values() if rule.kind == "probability"]
    if (most := max(chances, default=0)) > 1 + 1e-9:
        which = f"takes a connection probability to {most:.3g}"
        yield complaint("network.scale", scale, f"at least {most * scale:g}", which)
    for pathway, rule in circuit.rules.items():
        name, sources = " to ".join(pathway), circuit.candidates(pathway)
        if rule.kind == "in_degree" and rule.amount > sources and not circuit.wiring:
            allowed = f"its {sources:,} distinct sources at network.scale {scale:g}"
            yield f"{start} {name} has the in_degree {rule.amount:,}. Allowed: {allowed}."
        if rule.delay < step / 2:
            allowed = f"at least half of simulation.resolution ({step:g} ms)"
            yield f"{start} a projection has the delay {rule.delay:g}. Allowed: {allowed}."


def name_complaints(settings: Settings, circuit: Circuit) -> Iterator[str]:
    """Yield a complaint for each group or projection that a key names, and the circuit lacks."""
    values = in_effect(values_of(settings))
    for key in ("lesion", "homeostasis.scales"):
        yield from projection_complaints(circuit, key, values.get(key, ()))
    for key in ("damage.populations", "stimulus.targets"):
        yield from group_complaints(circuit, key, values.get(key, ()))
    yield from group_complaints(circuit, "homeostasis.restores", [values["homeostasis.restores"]])


def change_complaints(circuit: Circuit, key: str, factors: Factors) -> Iterator[str]:
    """Yield a complaint for each of these changes, of the setting `key`, that cannot be made."""
    for what, places in factors.items():
        if what in ON_PROJECTIONS:
            yield from projection_complaints(circuit, f"{key}.{what}", places)
            continue
        yield from group_complaints(circuit, f"{key}.{what}", places)
        for where in places:
            group = circuit.group(where)
            whys = ((name, _why_not(what, part)) for name, part in group.items())
            reasons = [f"its {name} neurons {why}" for name, why in whys if why]
            # Neurons without a background have nothing to change, but do no harm among others.
            if reasons and (what != "background" or len(reasons) == len(group)):
                yield f"{key}.{what} names {where}, but {reasons[0]}. Allowed: a group that has it."


def _why_not(what: str, population: Population) -> str:
    neuron = population.neuron
    if what == "background":
        return "" if population.background_rate or neuron.steady else "have no background"
    if what.replace("tau_inh", "tau_s") not in MODELS[neuron.model].names:
        return f"are {neuron.model}, which has no {what}"
    if what != "threshold" and any(name.startswith("tau_syn") for name, _ in neuron.parameters):
        return "have their time constants in `parameters`, and not as tau_s and tau_inh"
    return ""


def group_complaints(circuit: Circuit, key: str, names: Iterable[str]) -> Iterator[str]:
    """Yield a complaint for each group that a key names, and the circuit lacks."""
    known = list(filter(circuit.group, circuit.groups()))
    for name in names:
        if name not in known:
            yield f"{key} names {name}, which is no group. Allowed: {', '.join(known)}."


def projection_complaints(circuit: Circuit, key: str, names: Iterable[str]) -> Iterator[str]:
    """Yield a complaint for each projection that a key names, and the circuit lacks."""
    for name in names:
        yield from (unknown := list(group_complaints(circuit, key, ends_of(name))))
        if not unknown and not circuit.pathways(name):
            yield f"{key} has {name}, which the circuit lacks. Allowed: one that has synapses."
