"""Warnings about settings that are allowed, but probably not meant."""

from collections.abc import Iterator

import numpy as np

from synloss.engines.choice import with_engine
from synloss.engines.limits import cautions
from synloss.experiments.catalog import EXPERIMENTS
from synloss.experiments.checks.neurons import neuron_cautions
from synloss.measures.signals import null_signals
from synloss.model.builder import changed_outlines, damage_of, outline
from synloss.model.circuits import circuit_of
from synloss.model.compensation import scaled_parts
from synloss.model.network import Network
from synloss.model.realization import Realization
from synloss.settings import Settings
from synloss.settings.defaults import DEFAULTS
from synloss.settings.model import spelled
from synloss.settings.scenarios import is_compensated
from synloss.settings.sections import is_within, values_of
from synloss.settings.sweeps import variants_of
from synloss.settings.switches import idle_keys

# By key: the rate without which it has no effect.
_NEEDS_RATE = dict.fromkeys(("stimulus.weight", "stimulus.targets"), "stimulus.frequency")
_NEEDS_RATE["background.weight"] = "background.rate"


def warnings_about(settings: Settings) -> list[str]:
    """Return a sentence for each doubtful setting, in any combination of a sweep."""
    variants = variants_of(settings)
    found = [caution for variant in variants for caution in _cautions(variant)]
    return list(dict.fromkeys([*found, *_idle_cautions(variants)]))


def study_warnings(settings: Settings) -> list[str]:
    """Return the sentences on twins and homeostasis, which a single simulation does not have."""
    found: list[str] = []
    for variant in variants_of(settings):
        found += _twin_cautions(variant) if variant.perturbation.enabled else []
        found += _scaling_cautions(variant)
    return list(dict.fromkeys(found))


def _idle_cautions(variants: list[Settings]) -> Iterator[str]:
    """Yield a warning for each key that is set, and has an effect in no combination of a sweep."""
    every = list(map(values_of, variants))
    for key, rate in _NEEDS_RATE.items():
        is_set = any(values[key] != DEFAULTS[key] for values in every)
        if is_set and not any(values[rate] for values in every):
            yield f"{key} has no effect unless {rate} is above 0."
    # A circuit with its own J gives that to the course, and switches the capacity off.
    decided = ("course.weights", "capacity") if any(v.network.circuit for v in variants) else ()
    idle = list(map(idle_keys, every))
    for key, (switch, options) in idle[0].items():
        is_set = any(values[key] not in (DEFAULTS[key], 0) for values in every)
        if is_set and not is_within(key, *decided) and all(key in keys for keys in idle):
            yield f"{key} has no effect unless {switch} is {' or '.join(map(spelled, options))}."


def _cautions(settings: Settings) -> Iterator[str]:
    network, engine = outline(settings), with_engine(settings).engine
    for changed in changed_outlines(settings):
        yield from cautions(engine, changed)
    yield from neuron_cautions(network.circuit)
    yield from _stimulus_cautions(settings)
    for experiment in EXPERIMENTS:
        if experiment.is_enabled(settings):
            yield from experiment.cautions(settings)
    yield from (f"{sentence}." for sentence in null_signals(settings))
    yield from _synapse_cautions(settings, network)
    size, targets, papers_size = network.size, settings.drive.targets, circuit_of(Settings()).size
    has_drive = network.circuit.drive and settings.drive.rate
    if has_drive and targets == DEFAULTS["drive.targets"] and size != papers_size:
        yield (
            f"drive.targets is still {targets}, but the network has {size:,} neurons, so each gets "
            f"{'less' if size > papers_size else 'more'} drive than in the paper. To keep the "
            f"paper's share, set drive.targets to {round(targets * size / papers_size)}."
        )


def _stimulus_cautions(settings: Settings) -> Iterator[str]:
    duration, keys = settings.simulation.duration, {"pulses": "frequency", "own_spikes": "spikes"}
    for name, stimulus in Realization(settings, 0).stimuli(duration).items():
        if not np.any(stimulus.spikes.time < duration):
            yield (
                f"stimulus.{keys[name]} gives no spike within simulation.duration ({duration:g} "
                "ms), so it has no effect. Times are in ms."
            )


def _twin_cautions(settings: Settings) -> Iterator[str]:
    drive, has_background = settings.drive, settings.background.rate
    if not (drive.weight and (drive.rate or has_background)):
        key = "drive.rate" if drive.weight else "drive.weight"
        yield f"The sensitivity is null, as {key} is 0: a twin is perturbed through the drive."
    elif not drive.rate and settings.perturbation.scope == "source" and drive.targets > 1:
        yield (
            f"drive.rate is 0, so a twin gets an extra spike to {drive.targets} neurons at once. "
            "That is no small perturbation, and the sensitivity may even rise with loss. Set "
            "perturbation.scope to neuron."
        )


def _scaling_cautions(settings: Settings) -> Iterator[str]:
    """Yield a warning if a lesion was chosen, and what homeostasis scales seems forgotten."""
    circuit, lesion = circuit_of(settings), damage_of(settings).lesion
    is_default = scaled_parts(settings) == DEFAULTS["homeostasis.scales"]
    is_elsewhere = lesion and {*circuit.pathways("EE")}.isdisjoint(circuit.pathways(*lesion))
    if is_default and is_elsewhere and any(map(is_compensated, settings.scenarios)):
        lost = ", ".join(lesion)
        yield (
            f"lesion is {lost}, but homeostasis.scales is EE, its default, so homeostasis acts on "
            f"other synapses than are lost. Unless you mean that, set it to [{lost}]."
        )


def _synapse_cautions(settings: Settings, network: Network) -> Iterator[str]:
    order, projections = settings.damage.order, network.projections.values()
    differ = any(rule.weight_cv for rule in network.circuit.rules.values())
    differ |= any(np.ndim(part.connections.factors) for part in projections)
    if order in ("weakest", "strongest") and not differ:
        yield (
            f"damage.order is {order}, but all weights are equal, so synapses are lost at random. "
            "Set network.weight_cv, or weight_cv in a circuit file."
        )
    if settings.network.wiring:
        senders, targets, *_ = network.synapses()
        senders, targets = senders[senders < network.size], targets[senders < network.size]
        if repeated := np.count_nonzero((np.diff(senders) == 0) & (np.diff(targets) == 0)):
            yield f"network.wiring repeats {repeated:,} pairs of neurons. Each row is a synapse."
        if alone := network.size - len(np.union1d(senders, targets)):
            yield (
                f"network.wiring leaves {alone:,} of the {network.size:,} neurons unconnected. "
                "They count in every measure. Check network.size_exc and network.inh_ratio."
            )
        if min(senders.min(), targets.min()) > 0:
            yield "network.wiring never names neuron 0. Neurons are numbered from 0, not from 1."
