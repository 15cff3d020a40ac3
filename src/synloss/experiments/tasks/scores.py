"""How well readouts solve the tasks from the spikes of stored runs."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from synloss.experiments.tasks.run import stimulated_neurons
from synloss.experiments.tasks.targets import delayed, first_task_step, outputs_of
from synloss.measures.readout import PENALTIES, Readout, explained, filtered_states, split_samples
from synloss.measures.statistics import rate
from synloss.model.builder import survivors_at
from synloss.model.network import Floats
from synloss.model.realization import Realization
from synloss.model.spikes import RecordedRun
from synloss.settings import Settings
from synloss.settings.scenarios import Condition

_FILTER_TAU = 20.0  # ms, as for the sensitivity in the paper


def score_rows(
    settings: Settings, condition: Condition, runs: Iterable[RecordedRun]
) -> Iterator[dict[str, Any]]:
    """Yield a row for each run, readout, target and delay."""
    task, realization = settings.task, Realization(settings, condition.realization)
    alive, outputs = survivors_at(realization, condition.loss), outputs_of(realization)
    stimulated = np.isin(np.arange(len(alive)), stimulated_neurons(realization))
    read = {"all": alive, "unstimulated": alive & ~stimulated}
    times = task.step * np.arange(1, task.steps + 1, dtype=np.float64)  # the ends of the steps
    for run in runs:
        states, counts = filtered_states([run.spikes()], len(alive), times, _FILTER_TAU)
        point = {**condition.columns(), "weight": run.weight}
        about = {name: run.notes[name] for name in ("scale", "calibration")}
        about["rate"] = rate(int(counts.sum()), int(alive.sum()), float(times[-1]))
        for name in task.readout:
            read_states = np.compress(read[name], states, axis=1)
            for row in scores(read_states, outputs, task.delays, first_task_step(task)):
                yield point | {"target": row["target"], "readout": name} | row | about


def scores(
    states: Floats, outputs: Mapping[str, Floats], delays: int, first: int
) -> Iterator[dict[str, Any]]:
    """Yield a row with the `score` and the `accuracy` for each target and delay.

    `states` has a row for each step, and is changed. Steps before `first` are left out. Each target
    and delay gets a penalty of its own, so that adding one changes no other.
    """
    split = split_samples(len(states) - first)
    readout = Readout(states[first:], split)
    for name, output in outputs.items():
        wanted = np.column_stack([delayed(output, lag) for lag in range(delays)])[first:]
        mean, actual = wanted[split.train].mean(axis=0), wanted[split.test]
        predicted = np.broadcast_to(mean, actual.shape)
        if not readout.is_silent:
            penalties = PENALTIES[readout.validation_errors(wanted - mean).argmin(axis=0)]
            predicted = mean + readout.predicted(wanted - mean, penalties)
        score = np.maximum(explained(np.mean((predicted - actual) ** 2, axis=0), actual), 0)
        # For ±1 this compares signs. It also suits a user's output of 0 and 1.
        middle = (wanted[split.train].min(axis=0) + wanted[split.train].max(axis=0)) / 2
        accuracy = np.mean((predicted > middle) == (actual > middle), axis=0)
        for lag in range(delays):
            found = {"score": float(score[lag]), "accuracy": float(accuracy[lag])}
            # If the target is constant in the test steps, any answer would do.
            is_undefined = np.isnan(score[lag]) or states.shape[1] == 0
            yield {"target": name, "delay": lag} | (dict.fromkeys(found) if is_undefined else found)
