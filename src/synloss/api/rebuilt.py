"""What a stored run does not hold, but follows from it: its stimulus and its field potential."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from synloss.engines.isolation import in_own_process
from synloss.engines.units import needs_nest
from synloss.errors import SettingsError, StorageError
from synloss.inputs.code.functions import PARAMETERS, digests_behind
from synloss.jobs.storage.recipe import Recipe
from synloss.measures import lfp
from synloss.measures.spectra import STEP
from synloss.model.builder import NetworkBuilder, outline
from synloss.model.compensation import from_notes
from synloss.model.network import Floats
from synloss.model.realization import Realization
from synloss.model.spikes import RecordedRun, Spikes
from synloss.model.stimulus import Stimulus
from synloss.settings.parsing import parse_settings
from synloss.settings.scenarios import Condition
from synloss.settings.spellings import as_items


def field_potential(recipe: Recipe, run: RecordedRun) -> pd.Series:
    """Return the LFP in pA, by time in ms."""
    _require_unchanged_files(recipe, *PARAMETERS)
    network = outline(parse_settings(recipe.settings))
    if reason := lfp.why_not(network):
        raise SettingsError(f"This run has no field potential, as {reason}.")
    arguments = recipe, run.weight, dict(run.notes), run.spikes()
    apart = any(map(needs_nest, network.circuit.neurons("E")))
    signal = in_own_process(_signal, *arguments) if apart else _signal(*arguments)
    return pd.Series(signal, pd.Index(np.arange(len(signal)) * STEP, name="time"), name="lfp")


def stimuli(recipe: Recipe) -> dict[str, Stimulus]:
    """Return the run's pulses and the user's own spikes by name, if it had them."""
    _require_unchanged_files(recipe, "stimulus.spikes")
    settings = parse_settings(recipe.settings)
    return Realization(settings, recipe.point["realization"]).stimuli(settings.simulation.duration)


def _signal(recipe: Recipe, weight: float, notes: Mapping[str, Any], spikes: Spikes) -> Floats:
    condition = Condition(*(recipe.point[name] for name in Condition._fields))
    builder = NetworkBuilder.at(parse_settings(recipe.settings), condition)
    return lfp.lfp(builder.build(weight, from_notes(notes)), spikes)


def _require_unchanged_files(recipe: Recipe, *keys: str) -> None:
    """Raise an error unless the user's files behind these keys are as they were for the run."""
    for key in recipe.settings.keys() & keys:
        try:
            found = digests_behind(key, *as_items(recipe.settings[key]))
        except OSError as error:
            found = {f"file {error.filename}": "missing"}
        if edited := [name for name in found if recipe.code.get(name) != found[name]]:
            raise StorageError(
                f"This needs the {edited[0]} of {key} as it was for the run, but that is missing "
                "or has changed. Work in the folder in which the study ran."
            )
