"""Checks settings as a whole before any work: every combination of a sweep, and its engine."""

from collections.abc import Iterator, Mapping
from typing import Any

from synloss.engines.choice import change_refusals, why_nest, with_engine
from synloss.engines.limits import has_nest, method_of, unsupported
from synloss.experiments.checks.circuit import refuse_replaced_keys
from synloss.experiments.checks.consistency import run_complaints, study_complaints
from synloss.experiments.checks.trials import user_function_complaints
from synloss.experiments.record import Experiment
from synloss.experiments.recordings.record import needs_of_comparison
from synloss.experiments.steady.analysis import chosen_measures
from synloss.model.builder import outline
from synloss.model.changes import keep_inputs
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.parsing import parse_settings, refuse
from synloss.settings.sweeps import combinations, described, variants_of


def checked_settings(
    values: Mapping[str, Any], whole_study: bool = True, simulates: bool = True
) -> Settings:
    """Return the settings with these values, or raise a SettingsError with all that is wrong.

    A single run, unlike a whole study, needs no valid perturbation or analysis.
    """
    settings = parse_settings(values)
    refuse_replaced_keys(variants := variants_of(settings), values)
    found: dict[str, str] = {}  # each complaint once, with the first combination that has it
    for combination, variant in zip(combinations(settings.sweep), variants, strict=True):
        for complaint in _complaints(variant, whole_study, simulates):
            found.setdefault(complaint, f"With {described(combination)}: " if combination else "")
    refuse(where + complaint for complaint, where in found.items())
    return settings


def check_experiment(settings: Settings, experiment: Experiment) -> None:
    """Raise an error if an experiment cannot run. It may be asked for without being enabled."""
    refuse(experiment.complaints(settings))
    experiment.try_user_code(settings)


def check_recordings(settings: Settings) -> None:
    """Raise an error if the table of recordings, or the study, rules out their comparison."""
    from synloss.inputs.recordings.animals import read_entries  # late, as it needs pandas

    keys = settings.recordings
    if any(settings.losses) or not settings.atlas.enabled:  # an atlas needs no candidates
        refuse(dict.fromkeys(needs_of_comparison(settings, keys.measures)))
    read_entries(keys.table, keys.control, keys.measures)


def is_cross_checked(settings: Settings) -> bool:
    """Return whether NEST repeats some runs of this study, to check its engine."""
    wanted = settings.engine != "nest" and settings.cross_check.points > 0
    return wanted and has_nest()


def _complaints(settings: Settings, whole_study: bool, simulates: bool) -> Iterator[str]:
    yield from (basic := list(run_complaints(settings)))
    if whole_study:
        yield from study_complaints(settings)
    if basic:  # there is no network to look at
        return
    if whole_study and circuit_of(settings).cell_types:
        chosen_measures(settings)  # refuses a user's column that a group's rate has
    yield from user_function_complaints(settings)
    if not simulates:
        return
    chosen, network = with_engine(settings), outline(settings)
    for reason in unsupported(chosen.engine, network):
        # If `auto` has had to take NEST, the user needs to know why.
        is_auto = chosen.engine != settings.engine
        yield f"{reason} engine is auto, but {why_nest(settings)}." if is_auto else reason
    yield from change_refusals(settings)
    if whole_study and is_cross_checked(chosen):
        if method_of("fast", network.circuit) == "stepping":  # NEST then gets only few synapses
            network = keep_inputs(network, network.projections, 0)
        for reason in unsupported("nest", network):
            yield f"{reason} The cross-check runs on NEST."
