"""Writes the stored runs of a study as files of Neurodata Without Borders (NWB)."""

import json
import uuid
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import synloss
from synloss.api import rebuilt
from synloss.api.frames import living_neurons
from synloss.api.study import Study
from synloss.errors import SettingsError, SynlossError, point_name
from synloss.experiments.sweep_tables import split
from synloss.jobs.storage.files import atomic
from synloss.model.circuits import circuit_of
from synloss.model.spikes import NS_PER_MS
from synloss.model.stimulus import Stimulus
from synloss.settings import Settings
from synloss.settings.model import folder_name, spelled
from synloss.settings.names import MS_PER_S, number_name
from synloss.settings.neuron_models import has_precise_times
from synloss.settings.parsing import parse_arguments, parse_settings
from synloss.settings.scenarios import INTACT
from synloss.settings.sweeps import NAME, Combination, combinations, combined, described

try:
    from h5py import File
    from hdmf.common import DynamicTable, VectorData, VectorIndex
    from pynwb import NWBHDF5IO, NWBFile, TimeSeries
    from pynwb.misc import Units
except ImportError:
    raise SynlossError('Export needs pynwb: `pip install ".[nwb]"` in a clone.') from None

_BYTES_PER_SPIKE, _BYTES_PER_NEURON, _BYTES_PER_FILE = 8, 60, 200_000
_POINT = ("weight", "loss", "scenario", "realization", "scale")


def export(
    study: Study, output: Path, chosen: Mapping[str, str], overwrite: bool, dry_run: bool
) -> None:
    """Write a file to the folder `output` for each run that has the `chosen` values."""
    settings = parse_settings(stored := study.settings)
    runs, every = _matching(study, chosen), combinations(settings.sweep)
    files = {  # by path, as the table lists an intact run under each scenario
        output / _file_name(row, combination): (row, combination)
        for combination, part in zip(every, split(study.runs, settings.sweep), strict=True)
        if chosen.get(NAME, described(combination)) == described(combination)
        for _, row in runs[runs.index.isin(part.index)].iterrows()
    }
    if not files:
        allowed = "; ".join(map(described, every)) or "none, as this study has no sweep"
        raise SettingsError(f"--combination is {chosen[NAME]}. Allowed: {allowed}.")
    if (there := [path for path in files if path.exists()]) and not overwrite:
        raise SynlossError(
            f"{there[0]} exists, as do {len(there) - 1} more of the {len(files)} files, so nothing "
            "was written. Add --overwrite to replace them, or choose another --output."
        )
    size = sum(_likely_bytes(combined(settings, swept), row.rate) for row, swept in files.values())
    verb = "Would write" if dry_run else "Writing"
    print(f"{verb} {len(files):,} files, about {size / 1e6:,.1f} MB, to {output}.", flush=True)
    if dry_run:
        return
    for path, (row, combination) in files.items():
        place = row.weight, row.loss, row.scenario, row.realization, row
        stimuli = rebuilt.stimuli(study._stored_run(*place)[0])
        about = {"combination": combination, "settings": stored}
        written = _nwb_file(
            study.spikes(*place), about, _resolution(combined(settings, combination))
        )
        for name, stimulus in stimuli.items():
            _add_stimulus(written, name, stimulus)
        with atomic(path) as partial, NWBHDF5IO(file=File(partial, "w"), mode="w") as writer:
            writer.write(written)


def _matching(study: Study, chosen: Mapping[str, str]) -> pd.DataFrame:
    """Return the rows of `runs` with these values. Those without loss are in every scenario."""
    given = {key: value for key, value in chosen.items() if key != NAME}
    runs, wanted = study.runs, vars(parse_arguments(**given))
    runs = runs.assign(scenario=runs.scenario.where(runs.loss > 0, INTACT))
    for key in given:
        matches = runs[key].isin([wanted[key], INTACT])
        if not matches.any():
            present = ", ".join(map(spelled, runs[key].unique().tolist()))
            raise SettingsError(f"--{key} is {given[key]}. Allowed in this study: {present}.")
        runs = runs[matches]
    return runs


def _likely_bytes(settings: Settings, rate: float) -> float:
    spikes = rate * settings.simulation.duration / MS_PER_S  # of one neuron
    per_neuron = _BYTES_PER_SPIKE * spikes + _BYTES_PER_NEURON
    return _BYTES_PER_FILE + circuit_of(settings).size * per_neuron


def _resolution(settings: Settings) -> float:
    """Return the least difference between two spike times in s: a time step, or else 1 ns."""
    is_precise = any(has_precise_times(neuron.model) for neuron in circuit_of(settings).neurons())
    return (1 / NS_PER_MS if is_precise else settings.simulation.resolution) / MS_PER_S


def _file_name(row: pd.Series, combination: Combination) -> str:
    shown = {NAME: combination[NAME]} if NAME in combination else combination
    parts = [f"J{number_name(row.weight)}", f"loss{number_name(row.loss)}", row.scenario]
    parts += [f"r{row.realization}", *(folder_name(*pair) for pair in shown.items())]
    return "_".join(parts) + ".nwb"


def _nwb_file(frame: pd.DataFrame, about: Mapping[str, Any], resolution: float) -> Any:
    """Return one run as an NWB file. Its `notes` hold the point, the seed and `about`, as JSON.

    It has no `keywords`, with which Neo could not open it.
    """
    point = {name: frame.attrs[name] for name in _POINT}
    return NWBFile(
        session_description=f"A simulated network at {point_name(**point)}",
        identifier=str(uuid.uuid4()),
        session_start_time=datetime.now(UTC),  # a simulation has no date, so this is the export's
        experiment_description="Synapse loss and firing rate homeostasis in a spiking network",
        related_publications=["doi:10.1371/journal.pcbi.1007790"],
        was_generated_by=[["synloss", synloss.__version__]],
        notes=json.dumps({"point": point, "seed": frame.attrs["seed"], **about}),
        units=_units(frame, resolution),
    )


def _add_stimulus(file: Any, name: str, stimulus: Stimulus) -> None:
    """Add a series of the source that sends each input spike, and a table of what each reaches."""
    if not len(spikes := stimulus.spikes):
        return
    synapses = pd.DataFrame(
        {"source": stimulus.sources, "neuron": stimulus.targets, "weight": stimulus.weights}
    )
    description = f"Who gets the spikes of each source of {name}. weight is the PSP's peak in mV."
    file.add_stimulus(
        TimeSeries(
            name=name,
            description="The source of each input spike, at the time at which it is sent",
            data=spikes.neuron,
            timestamps=spikes.time / MS_PER_S,
            unit="n/a",
            continuity="instantaneous",
        )
    )
    file.add_analysis(
        DynamicTable.from_dataframe(synapses, f"{name}_synapses", table_description=description)
    )


def _units(frame: pd.DataFrame, resolution: float) -> Any:
    """Return a unit for each living neuron, whose id is the neuron's number. Times are in s."""
    neurons, populations, trains = map(list, zip(*living_neurons(frame), strict=True))
    spans = np.tile([0, frame.attrs["duration"] / MS_PER_S], (len(neurons), 1))
    times = VectorData(name="spike_times", description="in s", data=np.hstack(trains) / MS_PER_S)
    observed = VectorData(name="obs_intervals", description="the whole run, in s", data=spans)
    columns = [
        times,
        VectorIndex(name="spike_times_index", data=np.cumsum([*map(len, trains)]), target=times),
        observed,
        VectorIndex(name="obs_intervals_index", data=np.arange(len(neurons)) + 1, target=observed),
        VectorData(name="population", description="its name in the model", data=populations),
    ]
    about = {"name": "units", "description": "The living neurons of the model"}
    return Units(**about, id=neurons, columns=columns, resolution=resolution)
