"""What the exact method and the Lyapunov exponent need of a network."""

from synloss.model.network import Network
from synloss.settings.neuron_models import PAPERS_MODEL


def unlike_the_papers(network: Network, nominal: bool = False) -> str:
    """Return how a network differs in kind from the paper's, or "" if it does not.

    That kind has a shared drive, the paper's neuron throughout, and one delay between neurons.
    With `nominal`, the neurons count as they were before their time constants changed.
    """
    if not network.circuit.drive:
        return f"network.circuit is {network.circuit.name}"
    first, *others = (n.nominal if nominal else n for n in network.circuit.neurons())
    if first.model != PAPERS_MODEL:
        return f"neuron.model is {first.model}"
    if not first.is_papers:
        return "neuron.parameters is set" if first.parameters else "neuron.tau_inh is set"
    if any(neuron != first for neuron in others):
        return "neuron.inhibitory sets the I neurons apart"
    wired = (projection.connections for projection in network.projections.values())
    if len({delay for connections in wired for delay in connections.extreme_delays}) > 1:
        return "the delays differ, by network.delay_spread or network.wiring"
    return ""


def has_known_background(network: Network) -> bool:
    """Return whether all engines get the same background spikes, those of engines/background.py.

    In any other network, each engine draws its own, which is quicker. A changed network must get
    the spikes of the intact one, so this goes by the unchanged neurons.
    """
    return not unlike_the_papers(network, nominal=True)
