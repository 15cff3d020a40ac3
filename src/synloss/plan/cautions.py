"""Warnings about settings that are allowed, but probably not meant."""

from collections.abc import Iterator

from synloss import engines
from synloss.network.builder import outline
from synloss.settings.model import spelled
from synloss.settings.schema import DEFAULTS, Settings
from synloss.settings.sections import values_of
from synloss.settings.sizes import network_size
from synloss.settings.sweeps import combinations, combined
from synloss.settings.switches import idle_keys

_SUSPECT_RESET = -40  # mV; anything lower was probably meant as an absolute potential


def warnings_about(settings: Settings) -> list[str]:
    """Return a sentence for each doubtful setting, in any combination of a sweep."""
    variants = [combined(settings, one) for one in combinations(settings.sweep)]
    found = [caution for variant in variants for caution in _cautions(variant)]
    every = list(map(values_of, variants))
    for key, (switch, value) in idle_keys(every[0]).items():
        is_set = any(values[key] not in (DEFAULTS[key], 0) for values in every)
        # A key that is idle in only some combinations of a sweep is no mistake.
        if is_set and all(key in idle_keys(values) for values in every):
            found.append(f"{key} has no effect unless {switch} is {spelled(value)}.")
    return list(dict.fromkeys(found))


def _cautions(settings: Settings) -> Iterator[str]:
    yield from engines.limits(settings.engine).cautions(outline(settings))
    if (reset := settings.neuron.reset) <= _SUSPECT_RESET:
        yield (
            f"neuron.reset is {reset:g} mV. Potentials count from rest, so that is "
            f"{-reset:g} mV below rest. For a reset to rest, write 0."
        )
    size, targets, papers_size = (
        network_size(settings),
        settings.drive.targets,
        network_size(Settings()),
    )
    if settings.drive.rate and targets == DEFAULTS["drive.targets"] and size != papers_size:
        yield (
            f"drive.targets is still {targets}, but the network has {size:,} neurons, so each gets "
            f"{'less' if size > papers_size else 'more'} drive than in the paper. To keep the "
            f"paper's share, set drive.targets to {round(targets * size / papers_size)}."
        )


def calibration_warnings(settings: Settings) -> list[str]:
    """Return a sentence if homeostasis would match the rate over more time than a run has."""
    found = []
    for variant in (combined(settings, one) for one in combinations(settings.sweep)):
        key = "duration" if variant.homeostasis.scope == "network" else "epoch_duration"
        window, run = getattr(variant.homeostasis, key) or 0, variant.simulation.duration
        if window > run:
            found.append(
                f"homeostasis.{key} is {window:g} ms, longer than simulation.duration ({run:g} "
                f"ms). The factor then fits activity that the run never reaches; {run:g} would "
                "match its rate better, and sooner."
            )
    return list(dict.fromkeys(found))
