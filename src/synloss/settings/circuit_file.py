"""Checks a circuit file, and turns it into a *description*: plain values that need no file.

The description is the value of the setting `network.circuit`. So recipes hold it: an edit to any
number of the file or its matrices is noticed, and a stored study opens without them.
"""

import re
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from synloss.errors import SettingsError
from synloss.inputs import TABLE_ENDINGS
from synloss.inputs.circuit_files import SHIPPED, Pair, find_circuit, read_circuit, read_matrix
from synloss.settings.name_types import Names, one_of, typed_ends
from synloss.settings.names import CIRCUIT_FILE, GROUP_NAME
from synloss.settings.neuron_sections import Cell
from synloss.settings.number_types import (
    ROUNDED,
    Fraction,
    Millivolts,
    Potential,
    Rate,
    TimeConstant,
    TimeSpread,
    Variation,
    Weight,
    Whole,
)
from synloss.settings.spellings import as_items, is_nothing
from synloss.settings.validation import Model, Spelling, checked

MOST_POPULATIONS = 50
RULES = ("probability", "in_degree", "count")
_SYNAPSE_KEYS = ("weight", "weight_cv", "delay", "delay_sd", "delay_shape")
# Each group gives a column rate_<name>. These would give one that the tables have already.
_CLASHING = re.compile(r"exc|inh|error|miss|(.*_)?(mean|sem|count|median)")
_RESERVED = ("e", "i", "all", "ee", "ei", "ie", "ii")
_MAY_BE_EMPTY = BeforeValidator(lambda value: {} if is_nothing(value) else value)
Groups = dict[str, list[str]]  # the populations in each group


def _tags(value: Any) -> list[str]:
    return [] if is_nothing(value) else sorted(set(map(str, as_items(value))))


class BackgroundKeys(Model):
    rate: Rate = 0
    """Rate of a Poisson spike train that each neuron gets for itself."""
    weight: Weight = 0.2
    """Peak of the PSP that one of its spikes causes."""
    steady: Potential = 0
    """A constant current, as the potential at which it alone would hold the neuron."""


class PopulationKeys(Model):
    size: Annotated[Whole, Field(ge=1, le=1e7)]
    kind: Annotated[str, one_of("excitatory", "inhibitory")]
    tags: Annotated[Names, BeforeValidator(_tags)] = ()
    neuron: Annotated[Cell, _MAY_BE_EMPTY] = Field(default_factory=Cell)
    """Keys in which its neurons differ from the file's."""
    background: Annotated[BackgroundKeys, _MAY_BE_EMPTY] = Field(default_factory=BackgroundKeys)


class ProjectionKeys(Model):
    """One line of `projections`. Only the keys that it states override earlier lines."""

    probability: Fraction = 0
    in_degree: Annotated[Whole, Field(ge=0, le=1e6)] = 0
    count: Annotated[Whole, Field(ge=0, le=1e10)] = 0
    weight: Potential = 0
    weight_cv: Variation = 0
    delay: TimeConstant = 1
    delay_sd: TimeSpread = 0
    delay_shape: Annotated[str, one_of("lognormal", "normal")] = "lognormal"


class CircuitKeys(Model):
    weight: Annotated[Millivolts, ROUNDED, Field(gt=0, le=1000)]
    """The circuit's own J."""
    populations: dict[str, PopulationKeys]
    projections: Annotated[dict[str, Annotated[dict[str, Any], _MAY_BE_EMPTY]], _MAY_BE_EMPTY]
    """By name: ProjectionKeys, any of which may be the path of a matrix."""
    neuron: Annotated[Cell, _MAY_BE_EMPTY] = Field(default_factory=Cell)
    reference: Annotated[str, BeforeValidator(lambda text: " ".join(str(text).split()))] = ""


def _description(value: Any) -> dict[str, Any] | None:
    """Return the description of a circuit, which is given by its name, or as a study stored it."""
    if is_nothing(value):
        return None
    if isinstance(value, Mapping) and CIRCUIT_FILE in value:
        return _upgraded(value)
    if not isinstance(value, str | Path):
        raise ValueError
    if not (path := find_circuit(name := str(Path(str(value).strip())))):
        raise ValueError(f"There is no such file in {Path.cwd()}.")
    circuit = checked(CircuitKeys, read_circuit(path))
    if (count := len(circuit.populations)) > MOST_POPULATIONS:
        raise SettingsError(f"It has {count} populations. Allowed: 1 to {MOST_POPULATIONS}.")
    populations = [_population(name, circuit) for name in circuit.populations]
    populations.sort(key=lambda population: population["kind"])  # stable, and E comes before I
    if not any(population["kind"] == "E" for population in populations):
        raise SettingsError("It has no excitatory population. Allowed: one or more.")
    return {
        CIRCUIT_FILE: name,
        "weight": circuit.weight,
        "reference": circuit.reference,
        "populations": populations,
        "projections": _projections(circuit.projections, _groups(populations), path.parent),
    }


def _upgraded(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Return a stored description. Release 1.3.0 left out defaults, and had rows without names."""
    defaults = {"neuron": dict(Cell()), "background": dict(BackgroundKeys())}
    fields = ("source", "target", "rule", "amount", *_SYNAPSE_KEYS)
    populations = [
        one | {key: defaults[key] | one[key] for key in defaults} for one in stored["populations"]
    ]
    rows = stored["projections"]
    rows = [row if isinstance(row, dict) else dict(zip(fields, row, strict=True)) for row in rows]
    return {**stored, "populations": populations, "projections": rows}


def _population(name: str, circuit: CircuitKeys) -> dict[str, Any]:
    given, shared = circuit.populations[name], circuit.neuron
    neuron = dict(shared) | given.neuron.model_dump(exclude_unset=True)
    # The parameters of one model mean nothing to another.
    inherited = shared.parameters if given.neuron.model in (None, shared.model) else {}
    return {
        "name": name,
        "size": given.size,
        "kind": "E" if given.kind == "excitatory" else "I",
        "tags": list(given.tags),
        "neuron": neuron | {"parameters": inherited | given.neuron.parameters},
        "background": dict(given.background),
    }


def _groups(populations: list[dict[str, Any]]) -> Groups:
    """Return the populations in each group, after refusing names that could be mistaken."""
    names = [population["name"] for population in populations]
    groups = {kind: [p["name"] for p in populations if p["kind"] == kind] for kind in "EI"}
    for tag in sorted({tag for population in populations for tag in population["tags"]}):
        _refuse_name(f"The tag {tag}", tag, [*names, *groups])
        groups[tag] = [p["name"] for p in populations if tag in p["tags"]]
    for number, name in enumerate(names):
        if groups.get(name) != [name]:  # the only excitatory population may be called E
            _refuse_name(f"populations.{name}", name, names[:number])
    return groups | {"all": names} | {name: [name] for name in names}


def _refuse_name(subject: str, name: str, taken: list[str]) -> None:
    if not GROUP_NAME.fullmatch(name):
        allowed = "up to 30 letters, digits and _, starting with a letter"
        raise SettingsError(f"{subject} is no name. Allowed: {allowed}.")
    if name.lower() in (*_RESERVED, *map(str.lower, taken)):
        raise SettingsError(f"{subject} has the name of another group. Allowed: a name of its own.")
    if _CLASHING.fullmatch(name):
        clash = f"gives a column rate_{name}, which clashes with one of synloss"
        raise SettingsError(f"{subject} {clash}. Allowed: another name.")


def _projections(lines: Mapping[str, Any], groups: Groups, folder: Path) -> list[dict[str, Any]]:
    """Return each projection that has synapses, in the order of the targets."""
    defaults = ProjectionKeys().model_dump(exclude={"weight"})
    found: dict[Pair, dict[str, Any]] = {}
    for name, line in lines.items():
        for pair, values in _line(name, line, groups, folder).items():
            found[pair] = found.get(pair, defaults) | values
    pairs = ((source, target) for target, source in product(groups["all"], repeat=2))
    rows = (_row(pair, found[pair], groups) for pair in pairs if pair in found)
    return [row for row in rows if row]


def _line(name: str, line: dict[str, Any], groups: Groups, folder: Path) -> dict[Pair, Any]:
    """Return the values that one line states for each of its projections, with its `rule`."""
    key = f"projections.{name}"
    try:
        source, target = typed_ends(name)
    except ValueError:
        raise SettingsError(f"{key} is no projection. Allowed: such as E to all.") from None
    if end := min({source, target} - groups.keys(), default=None):
        raise SettingsError(f"{key} names {end}, which is no group. Allowed: {', '.join(groups)}.")
    if len(rules := [rule for rule in RULES if rule in line]) > 1:
        raise SettingsError(f"{key} has {' and '.join(rules)}. Allowed: one rule.")
    fields, pairs = ProjectionKeys.model_fields, list(product(groups[source], groups[target]))
    matrices = [k for k in line if k in fields and str(line[k]).lower().endswith(TABLE_ENDINGS)]
    numbers = checked(ProjectionKeys, {k: line[k] for k in line if k not in matrices}, key)
    shared = numbers.model_dump(exclude_unset=True) | ({"rule": rules[0]} if rules else {})
    values = {pair: dict(shared) for pair in pairs}
    for field in matrices:
        kind = fields[field].rebuild_annotation()
        try:
            for pair, text, place in read_matrix(folder / line[field], groups["all"], pairs):
                cell = f"in {place}, {' to '.join(pair)}"
                values[pair][field] = checked(kind, text.replace(",", "."), cell)
        except ValueError as error:
            raise SettingsError(f"{key}.{field} is {line[field]}, but {error}") from None
    return values


def _row(pair: Pair, values: dict[str, Any], groups: Groups) -> dict[str, Any] | None:
    """Return a projection's entry in the description, or None if it has no synapses."""
    (source, target), name = pair, f"The projection {' to '.join(pair)}"
    if not (rule := values.get("rule")):
        allowed = f"one of {', '.join(RULES)}; `probability: 0` gives no synapses"
        raise SettingsError(f"{name} has no rule. Allowed: {allowed}.")
    if not values[rule]:
        return None
    if (weight := values.get("weight")) is None:
        raise SettingsError(f"{name} has no weight. Allowed: one in mV.")
    if weight and (weight > 0) != (source in groups["E"]):
        allowed = "0 or more from an excitatory source, and 0 or less from an inhibitory one"
        raise SettingsError(f"{name} has the weight {weight:g}. Allowed: {allowed}.")
    if values["delay_sd"] > 10 * values["delay"]:
        allowed = f"at most ten times its delay ({values['delay']:g} ms)"
        raise SettingsError(f"{name} has the delay_sd {values['delay_sd']:g}. Allowed: {allowed}.")
    row = {"source": source, "target": target, "rule": rule, "amount": values[rule]}
    return row | {key: values[key] for key in _SYNAPSE_KEYS}


_ALLOWED = f"null, or {', '.join(SHIPPED)} or a YAML file"
Description = Annotated[Any, Spelling(_description, allowed=_ALLOWED)]
