"""What the engines cannot do, or do badly."""

from collections.abc import Iterator
from importlib.util import find_spec

from synloss.settings.names import NEST_MOST_DELAY_STEPS, NEST_MOST_SYNAPSES
from synloss.settings.schema import Settings
from synloss.settings.sizes import network_size, synapse_count

# The fast engine's two terms cancel as τ_m nears τ_s, which costs digits.
_TIME_CONSTANT_GAP = 0.01
_STEPS_PER_RISE = 2
_SUSPECT_RESET = -40  # mV


def has_nest() -> bool:
    return find_spec("nest") is not None


def is_cross_checked(settings: Settings) -> bool:
    return settings.engine != "nest" and settings.cross_check.points > 0 and has_nest()


def engine_complaints(settings: Settings, whole_study: bool) -> Iterator[str]:
    neuron = settings.neuron
    if settings.engine == "nest" and not has_nest():
        yield (
            "engine is nest, which is not installed; it has no package for some systems. "
            "Allowed here: fast, as in `--config engine=fast`."
        )
    if settings.engine == "fast" and abs(neuron.tau_s / neuron.tau_m - 1) < _TIME_CONSTANT_GAP:
        yield (
            f"neuron.tau_s is {neuron.tau_s:g}, too near neuron.tau_m ({neuron.tau_m:g}) for the "
            "fast engine to be exact. Allowed: 1 % apart or more, or else `engine: nest`."
        )
    if settings.engine == "nest" or (whole_study and is_cross_checked(settings)):
        way_out = "" if settings.engine == "nest" else " The cross-check runs on NEST."
        yield from (complaint + way_out for complaint in _beyond_nest(settings))


def cautions(settings: Settings) -> Iterator[str]:
    """Settings that are allowed, but probably not meant."""
    neuron, step = settings.neuron, settings.simulation.resolution
    if settings.engine == "nest" and min(neuron.tau_s, neuron.tau_m) < _STEPS_PER_RISE * step:
        name = "tau_s" if neuron.tau_s <= neuron.tau_m else "tau_m"
        yield (
            f"neuron.{name} is {getattr(neuron, name):g} ms, short for NEST's step of {step:g} ms, "
            "so NEST will miss brief crossings of the threshold. Lower simulation.resolution, or "
            "use `engine: fast`, which misses none."
        )
    if neuron.reset <= _SUSPECT_RESET:
        yield (
            f"neuron.reset is {neuron.reset:g} mV. Potentials count from rest, so that is "
            f"{-neuron.reset:g} mV below rest. For a reset to rest, write 0."
        )


def _beyond_nest(settings: Settings) -> Iterator[str]:
    delay, step = settings.network.delay, settings.simulation.resolution
    if round(delay / step) > NEST_MOST_DELAY_STEPS:
        yield (
            f"network.delay is {delay:g}, which is {round(delay / step):,} steps of "
            f"simulation.resolution ({step:g} ms). Allowed on NEST: {NEST_MOST_DELAY_STEPS:,}."
        )
    synapses = synapse_count(settings) + network_size(settings)  # the recorder's count too
    if synapses > NEST_MOST_SYNAPSES:
        yield (
            f"network.size_exc is {settings.network.size_exc}, which gives {synapses:,} synapses. "
            f"Allowed on NEST: {NEST_MOST_SYNAPSES:,}."
        )
