"""Gives the circuit of a study: that of its circuit file, or else the paper's."""

import zlib
from collections.abc import Mapping
from typing import Any

from synloss.model import paper_circuit as paper
from synloss.model.circuit import Circuit, NeuronModel, Pathway, Population, Rule
from synloss.settings import Settings
from synloss.settings.names import CIRCUIT_FILE
from synloss.settings.neuron_models import PAPERS_MODEL
from synloss.settings.rounding import round_half_up


def circuit_of(settings: Settings) -> Circuit:
    if description := settings.network.circuit:
        return from_description(description, settings.network.scale)
    return paper.circuit(settings)


def from_description(description: Mapping[str, Any], scale: float) -> Circuit:
    """Return the circuit with `scale` times as many neurons, and the same in-degrees."""
    populations, first = {}, 0
    for given in description["populations"]:
        background, size = given["background"], round_half_up(given["size"] * scale)
        neuron = given["neuron"] | {"model": given["neuron"]["model"] or PAPERS_MODEL}
        populations[given["name"]] = Population(
            NeuronModel.of(neuron | {"steady": background["steady"]}),
            slice(first, first := first + size),
            given["kind"],
            tuple(given["tags"]),
            background["rate"],
            background["weight"],
        )
    rules = {}
    for given in description["projections"]:
        source, target, amount = given["source"], given["target"], given["amount"]
        scaled = {"probability": amount / scale, "count": round_half_up(amount * scale)}
        rules[Pathway(source, target)] = Rule(
            # A stream follows from the names, so an edit to one projection leaves the others alone.
            stream=zlib.crc32(f"{source} to {target}".encode()),
            kind=given["rule"],
            amount=scaled.get(given["rule"], amount),
            relative=given["weight"] / description["weight"],
            weight_cv=given["weight_cv"],
            delay=given["delay"],
            delay_sd=given["delay_sd"],
            delay_shape=given["delay_shape"],
        )
    tags = sorted({tag for population in populations.values() for tag in population.tags})
    return Circuit(
        populations,
        rules,
        name=description[CIRCUIT_FILE],
        reference=description["reference"],
        weight=description["weight"],
        cell_types=(*populations, *tags),
    )
