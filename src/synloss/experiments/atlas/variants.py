"""A variant of the circuit: other weights, and a constant input that makes up for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from synloss.model.builder import NetworkBuilder
from synloss.model.changes import changed_by
from synloss.model.network import Network
from synloss.model.weights import psp_area
from synloss.settings.names import MS_PER_S, Factors


@dataclass(frozen=True)
class VariantBuilder(NetworkBuilder):
    """Builds a variant, healthy or with some causes and a probe. All share their synapses."""

    varied: Factors = field(default_factory=dict)
    rates: Mapping[str, float] = field(default_factory=dict)  # spikes/s in the unvaried circuit
    changes: tuple[tuple[Factors, float], ...] = ()  # each cause and probe, with its size

    @cached_property
    def damaged(self) -> Network:
        network = healthy = changed_by(self.intact, self.varied)
        for factors, size in self.changes:
            network = changed_by(network, factors, size)
        # This comes last, as a change of the background would scale it too.
        added = constant_input(self.intact, healthy, self.rates)
        populations = dict(network.populations)
        for name, part in populations.items():
            neuron = replace(part.neuron, steady=part.neuron.steady + added[name])
            populations[name] = part._replace(neuron=neuron)
        return replace(network, circuit=replace(network.circuit, populations=populations))


def constant_input(
    unvaried: Network, varied: Network, rates: Mapping[str, float]
) -> dict[str, float]:
    """Return by population the mV that restore its mean input: Σ (1 − f)·K·A·r over its sources.

    f is the factor on the weight, K the in-degree, A the area under a PSP, and r the source's rate.
    """
    circuit = unvaried.circuit
    found = dict.fromkeys(circuit.populations, 0.0)
    for pathway, projection in unvaried.projections.items():
        if lost := projection.relative - varied.projections[pathway].relative:
            neuron = circuit.populations[pathway.target].neuron
            area = lost * (circuit.weight or 0) * psp_area(neuron, projection.relative < 0)
            spikes = circuit.in_degree(pathway) * rates[pathway.source] / MS_PER_S
            found[pathway.target] += area * spikes
    return found
