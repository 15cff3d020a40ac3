"""Which method runs a network, what it cannot run, and what it costs.

Planning imports this, so it imports no method.
"""

from collections.abc import Iterator
from importlib.util import find_spec

from synloss.model.circuit import Circuit, NeuronModel
from synloss.model.needs import unlike_the_papers
from synloss.model.network import Network
from synloss.settings.neuron_models import MODELS

PACKAGES = {"nest": "nest-simulator", "fast": "numba"}  # that each engine runs on
TOLERANCE = 1e-6  # ms by which the spike times of two engines may differ
STEPPED_MODELS = ("iaf_psc_exp", "iaf_psc_delta")
# The exact method's two terms of the potential cancel as τ_s nears τ_m, which costs digits.
_TIME_CONSTANT_GAP = 0.01
# From NEST's nest_types.h: a spike's step within the delay has 14 bits, and a synapse's number 27.
# Beyond these, NEST gives wrong spikes without a word.
_MOST_DELAY_STEPS, _MOST_SYNAPSES = 2**14, 2**27 - 2
_STEPS_PER_RISE = 2  # of a PSP; with fewer, NEST often steps over its peak


def method_of(engine: str, circuit: Circuit) -> str:
    """Return the method by which an engine runs a circuit: nest, stepping or exact."""
    if engine == "nest":
        return engine
    return "stepping" if all(map(is_stepped, circuit.neurons())) else "exact"


def is_stepped(neuron: NeuronModel) -> bool:
    return neuron.model in STEPPED_MODELS and not neuron.parameters


def has_nest() -> bool:
    return find_spec("nest") is not None


def cost(engine: str, network: Network) -> tuple[float, float]:
    """Return the bytes for each synapse, and the seconds that the paper's network takes for one.

    Both have a margin.
    """
    steps = max(1.0, 0.1 / network.resolution)
    model = max(1.0, *(MODELS[neuron.model].cost for neuron in network.circuit.neurons()))
    costs = {"nest": (150, 6 * steps * model), "stepping": (30, 0.01 * steps), "exact": (90, 0.06)}
    return costs[method_of(engine, network.circuit)]


def unsupported(engine: str, network: Network) -> list[str]:
    """Return the reasons why an engine cannot run a network. The list is empty if it can."""
    if engine == "nest":
        return list(_beyond_nest(network))
    if not (reason := why_not_fast(network)):
        return []
    return [
        f"{reason}. Allowed on the fast engine: any network of {' and '.join(STEPPED_MODELS)} "
        "neurons without neuron.parameters; or the paper's circuit with its neuron throughout, one "
        "delay, and time constants 1 % apart or more. Use `engine: nest` or `engine: auto`."
    ]


def why_not_fast(network: Network) -> str:
    """Return why neither of the fast engine's methods can run a network, or "" if one can."""
    first = network.neuron
    if first.model in STEPPED_MODELS or not network.circuit.drive:  # it would have to take steps
        for name, population in network.populations.items():
            if population.neuron.model not in STEPPED_MODELS:
                return f"the {name} neurons are {population.neuron.model}"
            if population.neuron.parameters:
                return f"the {name} neurons have `parameters`"
        return ""
    if abs(first.tau_s / first.tau_m - 1) < _TIME_CONSTANT_GAP and first.is_papers:
        return (
            f"neuron.tau_s is {first.tau_s:g}, too near neuron.tau_m ({first.tau_m:g}) for the "
            "fast engine to be exact"
        )
    return unlike_the_papers(network)


def cautions(engine: str, network: Network) -> Iterator[str]:
    """Yield warnings about a network that an engine runs, but not accurately."""
    if engine != "nest":
        return
    for neuron in network.circuit.neurons():
        for name in sorted({"tau_s", "tau_m"} & MODELS[neuron.model].names.keys()):
            if getattr(neuron, name) < _STEPS_PER_RISE * network.resolution:
                advice = "" if unlike_the_papers(network) else _or_fast(network)
                yield (
                    f"neuron.{name} is {getattr(neuron, name):g} ms, short for NEST's step of "
                    f"{network.resolution:g} ms, so NEST will miss brief crossings of the "
                    f"threshold. Lower simulation.resolution{advice}."
                )


def _beyond_nest(network: Network) -> Iterator[str]:
    if not has_nest():
        fits = not why_not_fast(network)
        advice = "as in `--config engine=fast`" if fits else "with a network that it runs"
        yield (
            "engine is nest, which is not installed; it has no package for some systems. "
            f"Allowed here: fast, {advice}."
        )
    delay, step = max(network.delays()), network.resolution
    if round(delay / step) > _MOST_DELAY_STEPS:
        yield (
            f"The network's longest delay is {delay:g} ms, which is {round(delay / step):,} steps "
            f"of simulation.resolution ({step:g} ms). Allowed on NEST: {_MOST_DELAY_STEPS:,} steps."
        )
    # Each neuron may have two more: to the recorder, and from its background.
    if (synapses := network.synapse_count() + 2 * network.size) > _MOST_SYNAPSES:
        yield (
            f"The network has {synapses:,} synapses. Allowed on NEST: {_MOST_SYNAPSES:,}. "
            f"Lower {network.circuit.size_key}{_or_fast(network)}."
        )


def _or_fast(network: Network) -> str:
    return "" if why_not_fast(network) else ", or use `engine: fast`"
