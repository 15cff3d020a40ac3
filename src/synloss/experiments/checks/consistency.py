"""Checks the conditions that involve more than one setting.

Each check yields complaints: messages that name a setting, its value and what is allowed.
"""

from collections.abc import Iterator

from synloss.engines.limits import method_of
from synloss.experiments.catalog import EXPERIMENTS
from synloss.experiments.checks import neurons
from synloss.experiments.checks.circuit import change_complaints, name_complaints, rule_complaints
from synloss.experiments.checks.common import (
    complaint,
    input_complaints,
    size_complaint,
    survivor_complaints,
)
from synloss.model import paper_circuit as paper
from synloss.model.circuit import Circuit
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.model import spelled
from synloss.settings.names import MOST_SYNAPSES, PROJECTIONS, REPEAT_INTERVAL
from synloss.settings.rounding import is_multiple

MOST_NEURONS = 250_000
MOST_STEPPED_SYNAPSES = 500_000_000
MOST_SAMPLES = 10_000_000


def run_complaints(settings: Settings) -> Iterator[str]:
    """Yield a complaint for each setting that rules out a single simulation."""
    if found := [*_time_grid_complaints(settings), *_wiring_complaints(settings)]:
        yield from found
        return  # as there is no circuit to look at
    circuit, damage = circuit_of(settings), settings.damage
    yield from rule_complaints(settings, circuit)
    yield from _size_complaints(settings, circuit)
    yield from neurons.neuron_complaints(settings, circuit)
    yield from name_complaints(settings, circuit)
    yield from _damage_complaints(settings)
    yield from change_complaints(circuit, "damage.changes", damage.changes)
    yield from neurons.reset_complaints(circuit, {"damage.changes": damage.changes})
    yield from input_complaints(settings, "simulation.duration", settings.simulation.duration)


def study_complaints(settings: Settings) -> Iterator[str]:
    """Yield a complaint for each setting that rules out homeostasis, perturbation or a measure."""
    if settings.perturbation.enabled:
        yield from _twin_complaints(settings)
    duration, analysis = settings.simulation.duration, settings.analysis
    for name in ("fano_bin", "filter_step", "burst_bin", "avalanche_bin"):
        if (step := getattr(analysis, name)) < (shortest := duration / MOST_SAMPLES):
            yield complaint(f"analysis.{name}", step, f"at least {shortest:g} ms")
        if step > duration and name in ("fano_bin", "filter_step"):
            allowed = f"at most simulation.duration ({duration:g} ms)"
            yield complaint(f"analysis.{name}", step, allowed)
    if analysis.warmup >= duration:
        allowed = f"below simulation.duration ({duration:g} ms)"
        yield complaint("analysis.warmup", analysis.warmup, allowed)
    yield from _homeostasis_complaints(settings)
    yield from survivor_complaints(settings, "losses", settings.losses[-1])
    yield from survivor_complaints(settings, "examples.loss", settings.examples.loss)
    for experiment in EXPERIMENTS:
        if experiment.is_enabled(settings):
            yield from experiment.complaints(settings)


def _twin_complaints(settings: Settings) -> Iterator[str]:
    duration, perturbation = settings.simulation.duration, settings.perturbation
    if perturbation.time + perturbation.shift + settings.network.delay >= duration:
        which = "with perturbation.shift and network.delay is after the end of the run"
        allowed = f"the three add up to less than simulation.duration ({duration:g} ms)"
        yield complaint("perturbation.time", perturbation.time, allowed, which)
    most = max(1, 1 + int((duration / 2 - perturbation.time) // REPEAT_INTERVAL))
    if perturbation.repeats > most:
        allowed = (
            f"at most {most}, as the perturbations lie {REPEAT_INTERVAL:g} ms apart from "
            "perturbation.time on, and in the first half of simulation.duration"
        )
        yield complaint("perturbation.repeats", perturbation.repeats, allowed)
    yield from neurons.shift_complaints(settings, circuit_of(settings))


def _damage_complaints(settings: Settings) -> Iterator[str]:
    damage = settings.damage
    if damage.kind == "changes" and not damage.changes:
        yield (
            "damage.kind is changes, but damage.changes is empty, so nothing would happen. "
            "Allowed with it: such as {threshold: {E: 0.8}}."
        )
    if damage.order != "random" and (damage.kind == "neurons" or damage.spread):
        other = "damage.kind neurons" if damage.kind == "neurons" else "damage.spread"
        yield (
            f"damage.order is {spelled(damage.order)}, but {other} decides already which synapses "
            "are lost. Allowed with it: random."
        )


def _homeostasis_complaints(settings: Settings) -> Iterator[str]:
    """Yield complaints about the length of homeostasis' runs and the projections it scales."""
    homeostasis = settings.homeostasis
    for name in ("duration", "epoch_duration"):
        length = homeostasis.warmup + (getattr(homeostasis, name) or 0)
        yield from input_complaints(settings, f"homeostasis.{name}", length)
    if homeostasis.scope != "network" and homeostasis.mechanism == "synapses":
        circuit = circuit_of(settings)
        ends = circuit.pathways(*homeostasis.scales)
        kinds = {tuple(circuit.populations[name].kind for name in pathway) for pathway in ends}
        if kinds and kinds not in ({("E", "E")}, {("I", "E")}):
            yield (
                f"homeostasis.scales is [{', '.join(homeostasis.scales)}]. Allowed with "
                f"homeostasis.scope {homeostasis.scope}: [EE] or [EI], that is E to E or I to E, "
                "or projections within one of these, as an E neuron scales one kind of input."
            )


def _time_grid_complaints(settings: Settings) -> Iterator[str]:
    """Yield a complaint for each time that is not a whole number of simulation steps."""
    resolution = settings.simulation.resolution
    if not is_multiple(resolution, 0.001):
        yield complaint("simulation.resolution", resolution, "a multiple of 0.001 ms")
        return
    delay, spread = settings.network.delay, settings.network.delay_spread
    if spread > delay - resolution + 1e-9:
        allowed = f"at most network.delay less one step ({delay - resolution:g} ms)"
        yield complaint("network.delay_spread", spread, allowed, "gives delays below one step")
    for name, value in {"network.delay": delay, "network.delay_spread": spread}.items():
        if value and not is_multiple(value, resolution):
            allowed = f"a multiple of simulation.resolution ({resolution:g} ms)"
            yield complaint(name, value, allowed, which="is off the time grid")


def _wiring_complaints(settings: Settings) -> Iterator[str]:
    """Yield complaints about the keys that wire the paper's network."""
    network, size_of = settings.network, paper.population_sizes(settings)
    if not network.circuit and network.scale != 1:
        allowed = "1, unless network.circuit is set. The paper's network has network.size_exc"
        yield complaint("network.scale", network.scale, allowed)
    is_too_dense = any(paper.in_degree(settings, p) >= size_of[p[1]] for p in PROJECTIONS)
    if size_of["I"] < 1:
        allowed, which = f"at least {0.5 / network.size_exc:g}", "gives no inhibitory neuron"
        yield complaint("network.inh_ratio", network.inh_ratio, allowed, which)
    elif not network.wiring and is_too_dense:
        allowed = f"below {1 - 0.5 / min(size_of.values()):g}"
        yield complaint("network.density", network.density, allowed, "needs self-connections")
    if settings.drive.targets > (size := sum(size_of.values())):
        yield complaint("drive.targets", settings.drive.targets, f"at most all {size} neurons")


def _size_complaints(settings: Settings, circuit: Circuit) -> Iterator[str]:
    synapses = circuit.drive.sources * circuit.drive.targets if circuit.drive else 0
    if not circuit.wiring and all(p.size for p in circuit.populations.values()):
        synapses += sum(map(circuit.synapse_count, circuit.rules))
    is_stepped = method_of("fast", circuit) == "stepping"
    most = MOST_STEPPED_SYNAPSES if is_stepped else MOST_SYNAPSES
    if circuit.size > MOST_NEURONS or synapses > most:
        which = f"gives {circuit.size:,} neurons and {synapses:,} synapses"
        allowed = f"at most {MOST_NEURONS:,} neurons and {most:,} synapses"
        yield size_complaint(settings, allowed, which)
