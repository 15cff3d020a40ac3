"""Conditions that involve more than one setting. Each check yields its complaints."""

from collections.abc import Iterator

from synloss.settings.names import MS_PER_S, PROJECTIONS
from synloss.settings.schema import Settings
from synloss.settings.sizes import (
    death_toll,
    in_degree,
    network_size,
    population_sizes,
    synapse_count,
)

MOST_NEURONS = 250_000
MOST_SYNAPSES = 200_000_000
MOST_DRIVE_SPIKES = 200_000_000
MOST_SAMPLES = 10_000_000
MOST_READOUT_VALUES = 500_000_000
MOST_READOUT_NEURONS = 20_000
FEWEST_READOUT_SAMPLES = 100
_ONTO_E = (("EE",), ("EI",))


def run_complaints(settings: Settings) -> Iterator[str]:
    """What stands in the way of a single simulation."""
    yield from _time_grid_complaints(settings)
    yield from _neuron(settings)
    yield from _network_complaints(settings)
    yield from _drive_complaints(settings, "simulation.duration", settings.simulation.duration)


def study_complaints(settings: Settings) -> Iterator[str]:
    """What stands in the way of calibration, twins and measures."""
    duration, perturbation = settings.simulation.duration, settings.perturbation
    if perturbation.time + perturbation.shift + settings.network.delay >= duration:
        yield (
            f"perturbation.time is {perturbation.time:g}. With perturbation.shift "
            f"({perturbation.shift:g}) and network.delay, that is after the end of the run. "
            f"Allowed: less than simulation.duration ({duration:g} ms) in sum."
        )
    for name in ("fano_bin", "filter_step"):
        step = getattr(settings.analysis, name)
        if not duration / MOST_SAMPLES <= step <= duration:
            yield (
                f"analysis.{name} is {step:g}. Allowed: from {duration / MOST_SAMPLES:g} ms "
                f"to simulation.duration ({duration:g} ms)."
            )
    if settings.analysis.burst_bin < duration / MOST_SAMPLES:
        yield (
            f"analysis.burst_bin is {settings.analysis.burst_bin:g}. "
            f"Allowed: at least {duration / MOST_SAMPLES:g} ms."
        )
    yield from _drive_complaints(settings, "homeostasis.duration", settings.homeostasis.duration)
    yield from _homeostasis_complaints(settings)
    if settings.damage.kind == "neurons":
        examples = {"losses": settings.losses[-1], "examples.loss": settings.examples.loss}
        for name, loss in examples.items():
            yield from survivor_complaints(settings, name, loss)
    if settings.capacity.enabled:
        yield from capacity_complaints(settings)


def survivor_complaints(settings: Settings, name: str, loss: float) -> Iterator[str]:
    for population, size in population_sizes(settings).items():
        if death_toll(settings, population, loss) >= size:
            yield (
                f"{name} has {loss:g}, at which no {population} neuron is left. "
                f"Allowed with damage.kind neurons: below {1 - 0.5 / size:g}."
            )


def _homeostasis_complaints(settings: Settings) -> Iterator[str]:
    homeostasis = settings.homeostasis
    if (
        homeostasis.scope == "neuron"
        and homeostasis.mechanism == "synapses"
        and homeostasis.scales not in _ONTO_E
    ):
        yield (
            f"homeostasis.scales is [{', '.join(homeostasis.scales)}]. Allowed with homeostasis.scope "
            "neuron: [EE] or [EI], as each E neuron scales one kind of its homeostasis inputs."
        )
    yield from _drive_complaints(
        settings, "homeostasis.epoch_duration", homeostasis.epoch_duration or 0
    )


def capacity_complaints(settings: Settings) -> Iterator[str]:
    capacity, size = settings.capacity, network_size(settings)
    # The start, and a gap before both validation and test data, are left out.
    history = capacity.delays * capacity.sample_step
    shortest = capacity.warmup + 3 * history + FEWEST_READOUT_SAMPLES * capacity.sample_step
    columns = size + capacity.delays * settings.drive.sources
    longest = MOST_READOUT_VALUES / columns * capacity.sample_step
    if not shortest <= capacity.duration <= longest:
        yield (
            f"capacity.duration is {capacity.duration:g}. Allowed with this network, warmup, "
            f"sample_step and delays: {shortest:g} to {longest:.0f} ms."
        )
    if size > MOST_READOUT_NEURONS:
        yield (
            f"network.size_exc is {settings.network.size_exc}, which gives {size} neurons. "
            f"Allowed for memory capacity: at most {MOST_READOUT_NEURONS}."
        )
    yield from _drive_complaints(settings, "capacity.duration", capacity.duration)
    yield from survivor_complaints(settings, "capacity.losses", max(capacity.losses or [0]))


def _is_multiple(value: float, step: float) -> bool:
    return round(value / step) >= 1 and abs(value - round(value / step) * step) < 1e-12


def _time_grid_complaints(settings: Settings) -> Iterator[str]:
    resolution = settings.simulation.resolution
    if not _is_multiple(resolution, 0.001):
        yield f"simulation.resolution is {resolution:.15g}. Allowed: a multiple of 0.001 ms."
        return
    times = {"network.delay": settings.network.delay, "neuron.tau_ref": settings.neuron.tau_ref}
    for name, value in times.items():
        if not _is_multiple(value, resolution):
            yield (
                f"{name} is {value:.15g}, which is off the time grid. "
                f"Allowed: a multiple of simulation.resolution ({resolution:g} ms)."
            )


def _neuron(settings: Settings) -> Iterator[str]:
    neuron = settings.neuron
    if neuron.reset >= neuron.threshold:
        yield (
            f"neuron.reset is {neuron.reset:g}. "
            f"Allowed: below neuron.threshold ({neuron.threshold:g} mV)."
        )


def _network_complaints(settings: Settings) -> Iterator[str]:
    network, sizes, size = settings.network, population_sizes(settings), network_size(settings)
    if sizes["I"] < 1:
        yield (
            f"network.inh_ratio is {network.inh_ratio:g}, which gives no inhibitory neuron. "
            f"Allowed: at least {0.5 / network.size_exc:g}."
        )
    elif any(in_degree(settings, name) >= sizes[name[1]] for name in PROJECTIONS):
        yield (
            f"network.density is {network.density:g}, which needs self-connections. "
            f"Allowed: below {1 - 0.5 / min(sizes.values()):g}."
        )
    if settings.drive.targets > size:
        yield f"drive.targets is {settings.drive.targets}. Allowed: at most all {size} neurons."
    if size > MOST_NEURONS or synapse_count(settings) > MOST_SYNAPSES:
        yield (
            f"network.size_exc is {network.size_exc}, which gives {size:,} neurons and "
            f"{synapse_count(settings):,} synapses at network.density {network.density:g}. "
            f"Allowed: at most {MOST_NEURONS:,} neurons and {MOST_SYNAPSES:,} synapses."
        )


def _drive_complaints(settings: Settings, name: str, duration: float) -> Iterator[str]:
    spikes = settings.drive.sources * settings.drive.rate * duration / MS_PER_S
    if spikes > MOST_DRIVE_SPIKES:
        yield (
            f"{name} is {duration:g}, which with drive.sources and drive.rate gives "
            f"{spikes:,.0f} spikes of drive. Allowed: at most {MOST_DRIVE_SPIKES:,}."
        )
