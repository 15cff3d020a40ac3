"""The paper's circuit: one excitatory and one inhibitory population, from the settings."""

from synloss.model.circuit import Circuit, NeuronModel, Pathway, Population, Rule, SharedDrive
from synloss.settings import Settings
from synloss.settings.names import PROJECTIONS, ends_of
from synloss.settings.neuron_models import neuron_values
from synloss.settings.rounding import round_half_up


def circuit(settings: Settings) -> Circuit:
    """Return the circuit of the sections `network`, `neuron` and `background`."""
    network, sizes = settings.network, population_sizes(settings)
    members = {"E": slice(0, sizes["E"]), "I": slice(sizes["E"], sizes["E"] + sizes["I"])}
    noise = settings.background.rate, settings.background.weight
    neurons = {name: NeuronModel.of(neuron_values(settings.neuron, name)) for name in sizes}
    own = tuple(k for k, value in vars(settings.neuron.inhibitory).items() if value or value == 0)
    populations = {
        "E": Population(neurons["E"], members["E"], "E", (), *noise),
        "I": Population(neurons["I"], members["I"], "I", (), *noise, own),
    }
    shared = network.delay, network.weight_cv, network.delay_spread
    rules = {
        Pathway(*ends_of(name)): Rule(
            stream, in_degree(settings, name), relative_weight(settings, name), *shared
        )
        for stream, name in enumerate(PROJECTIONS)
    }
    return Circuit(
        populations,
        rules,
        g=network.g,
        drive=SharedDrive(*(getattr(settings.drive, name) for name in SharedDrive._fields)),
        wiring=network.wiring,
        input_delay=network.delay,
        size_key="network.size_exc",
    )


def population_sizes(settings: Settings) -> dict[str, int]:
    """Return the numbers of neurons in the populations "E" and "I" of the intact network."""
    size_exc = settings.network.size_exc
    return {"E": size_exc, "I": round_half_up(size_exc * settings.network.inh_ratio)}


def in_degree(settings: Settings, projection: str, loss: float = 0.0) -> int:
    """Return K, the number of inputs that a neuron keeps in `projection` if all lose alike.

    A projection is named target first: "EI" runs from I onto E. `loss` is a fraction.
    """
    intact = round_half_up(settings.network.density * population_sizes(settings)[projection[1]])
    return round_half_up(intact * (1 - loss)) if loss and projection in settings.lesion else intact


def relative_weight(settings: Settings, projection: str) -> float:
    """Return a projection's weight in units of J: 1 from E neurons, and −g from I neurons."""
    return 1.0 if projection[1] == "E" else -settings.network.g
