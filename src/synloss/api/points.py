"""One point of a study, without files: the workflow's experiments, called one after the other."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from synloss import engines
from synloss.api.calls import run_at
from synloss.errors import SettingsError
from synloss.experiments.course.run import course_rows
from synloss.experiments.course.tables import course_table
from synloss.experiments.homeostasis.adaptation import adaptation_rows
from synloss.experiments.homeostasis.calibration import calibration_rows
from synloss.experiments.record import Rows
from synloss.experiments.steady.analysis import measure_rows
from synloss.experiments.steady.repeats import repeat_rows
from synloss.experiments.steady.run import counts_after_warmup, main_runs
from synloss.experiments.steady.stability import stability_rows
from synloss.experiments.steady.tables import completed
from synloss.experiments.steady.twins import twin_runs
from synloss.experiments.tasks.run import bit_stream, task_runs
from synloss.experiments.tasks.scores import score_rows
from synloss.jobs.storage.columns import table_of
from synloss.measures.built_in import POINT_COLUMNS
from synloss.model.builder import NetworkBuilder, outline
from synloss.model.frames import synapse_frame
from synloss.model.spikes import RecordedRun, Spikes, Twins
from synloss.model.stimulus import Stimulus
from synloss.model.weights import peak_ratios
from synloss.settings import Settings
from synloss.settings.names import MOST_SYNAPSES
from synloss.settings.scenarios import INTACT, UNLIMITED, Condition, is_compensated
from synloss.settings.schema import Arguments
from synloss.settings.treatments import Treatment, path_name, treatments_in


def spikes_at(settings: Settings, point: Arguments, stimulus: Stimulus | None = None) -> Spikes:
    """Return the spikes at a point with a given homeostatic factor."""
    builder = _builder(settings, point, stimulus=lambda *_: stimulus)
    return engines.run(settings.engine, builder.build(point.weight, point.scale))


def trials_at(settings: Settings, point: Arguments) -> Rows:
    """Return the rows of a point's calibration, or of its adaptation."""
    condition = Condition(UNLIMITED, point.realization, point.loss)
    return _trials(NetworkBuilder.at(settings, condition), point.weight)


def row_at(settings: Settings, point: Arguments, given_scale: bool = False) -> pd.Series:
    """Return a point's row of the runs table, with its scenario's factor or with `point.scale`."""
    builder = _builder(settings, point)
    if given_scale:  # as if a search without limit had found it
        builder = replace(builder, condition=builder.condition._replace(scenario=UNLIMITED))
        trials = [{"weight": point.weight, "chosen": True, "scale": point.scale, "ending": "given"}]
    else:
        trials = _trials(builder, point.weight)
    run = intact = _as_stored(*main_runs(builder, [point.weight], trials))
    if builder.condition.scenario != INTACT:
        intact = _as_stored(*main_runs(builder.without_loss(), [point.weight], []))
    twins = Twins()
    if settings.perturbation.enabled:
        ((_, twins),) = twin_runs(builder, [run])
        twins = Twins(*(twin and twin.stored() for twin in twins))
    seen = run, twins, counts_after_warmup(settings, intact.spikes())
    stages = {"measures": measure_rows(builder, [seen])}
    if settings.stability.enabled:
        stages["stability"] = stability_rows(builder, [run])
    if settings.perturbation.enabled and settings.perturbation.repeats > 1:
        stages["repeats"] = repeat_rows(builder, [run])
    runs = completed(settings, **{name: _frame(rows) for name, rows in stages.items()})
    return runs.assign(scenario=point.scenario).iloc[0].rename(None)


def course_at(settings: Settings, point: Arguments) -> pd.DataFrame:
    """Return the rows of the course table for one network: untreated, and with each treatment."""
    treatments, rows = treatments_in(settings.course, point.scenario).values(), []
    for given in {path_name(given): given for given in treatments}.values():
        rows += run_at(partial(_course_rows, given), settings, point, given.get("changes"))
    return course_table(settings, [point.scenario], _frame(rows))


def _course_rows(treatment: Treatment, settings: Settings, point: Arguments) -> Rows:
    return list(course_rows(settings, point.scenario, point.realization, point.weight, treatment))


def tasks_at(settings: Settings, point: Arguments) -> pd.DataFrame:
    """Return a point's rows of the tasks table."""
    builder = _builder(settings, point, stimulus=bit_stream)
    runs = map(_as_stored, task_runs(builder, [point.weight], _trials(builder, point.weight)))
    rows = _frame(score_rows(settings, builder.condition, runs))
    return rows.assign(scenario=point.scenario)[[*dict.fromkeys([*POINT_COLUMNS, *rows])]]


def synapses_at(settings: Settings, point: Arguments) -> pd.DataFrame:
    """Return the synapses between neurons at a point with a given homeostatic factor."""
    if (count := outline(settings).synapse_count()) > MOST_SYNAPSES:
        raise SettingsError(
            f"network.scale is {settings.network.scale:g}, which gives {count:,} synapses. "
            f"Allowed in a frame: at most {MOST_SYNAPSES:,}."
        )
    network = _builder(settings, point, duration=0).build(point.weight, point.scale)
    synapses = network.synapses()
    frame = synapse_frame(*(column[synapses.senders < network.size] for column in synapses))
    ratios = np.array([peak_ratios(p.neuron) for p in network.populations.values()])
    homes = network.circuit.by_neuron(range(len(network.populations)))
    frame["weight"] *= ratios[homes[frame.target], (frame.weight < 0).astype(int)]
    if network.circuit.cell_types:
        for end in ("source", "target"):
            names = pd.Categorical.from_codes(homes[frame[end]], [*network.populations])
            frame[f"{end}_population"] = names
    return frame


def _builder(settings: Settings, point: Arguments, **fields: Any) -> NetworkBuilder:
    condition = Condition.of(point.scenario, point.realization, point.loss)
    return replace(NetworkBuilder.at(settings, condition), **fields)


def _trials(builder: NetworkBuilder, weight: float) -> Rows:
    """Return the rows of the search for the homeostatic factor; none without homeostasis."""
    if not is_compensated(builder.condition.scenario):
        return []
    rows = calibration_rows if builder.settings.homeostasis.scope == "network" else adaptation_rows
    return list(rows(builder, [weight]))


def _frame(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Return rows with the types that they would have in a stored table."""
    return table_of(rows).to_pandas()


def _as_stored(run: RecordedRun) -> RecordedRun:
    """Return a run with its times rounded as in a file, so that all numbers are the same."""
    return run._replace(until=run.spikes().stored().until)
