"""Gives the circuit of a study: that of its circuit file, or else the paper's."""

from synloss.model import file_circuit as described
from synloss.model import paper_circuit as paper
from synloss.model.circuit import Circuit
from synloss.settings import Settings


def circuit_of(settings: Settings) -> Circuit:
    """Return the circuit that the settings describe."""
    if description := settings.network.circuit:
        return described.circuit(description, settings.network.scale)
    return paper.circuit(settings)
