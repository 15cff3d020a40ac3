"""The tasks: what rules them out, what they cost, and their paragraph of the methods."""

from collections.abc import Iterator, Sequence

from synloss.experiments.checks.common import (
    FEWEST_READOUT_SAMPLES,
    MOST_DRIVE_SPIKES,
    MOST_READOUT_VALUES,
    complaint,
    readout_complaints,
    spike_complaints,
)
from synloss.experiments.record import SPLIT, Cost, Experiment, Frame, grid_sentence
from synloss.experiments.steady.record import search_costs
from synloss.experiments.tasks.targets import first_task_step, outputs_of
from synloss.markdown import as_text, joined, listed, marked
from synloss.model.circuits import circuit_of
from synloss.model.realization import Realization
from synloss.settings import Settings
from synloss.settings.names import LONGEST_RUN, MS_PER_S
from synloss.settings.rounding import round_half_up
from synloss.settings.scenarios import is_compensated

_TARGETS = {
    "memory": "a past bit",
    "xor": "the product of two bits as ±1",
    "parity": "the product of three bits as ±1",
}
_USERS = "the authors' function"
_MOST_OUTPUTS = 100_000_000  # steps × delays; a readout holds four arrays of that size
_BUSY_RATE = 50  # spikes/s that the memory of these long runs is sized for


def _complaints(settings: Settings) -> Iterator[str]:
    task, size = settings.task, circuit_of(settings).size
    fewest = first_task_step(task) + FEWEST_READOUT_SAMPLES
    most = min(MOST_READOUT_VALUES // size, int(LONGEST_RUN // task.step))
    if not fewest <= task.steps <= most:
        allowed = f"{fewest:,} to {most:,} with this network, task.step and task.delays"
        yield complaint("task.steps", task.steps, allowed)
    if task.steps * task.delays > _MOST_OUTPUTS:
        allowed = f"at most {_MOST_OUTPUTS // task.steps:,} with task.steps {task.steps:,}"
        yield complaint("task.delays", task.delays, allowed)
    if not task.targets:
        yield "task.targets is empty. Allowed: one target or more."
    if round_half_up(task.share * size) < 1:
        yield complaint("task.share", task.share, f"at least {0.5 / size:g}", "reaches no neuron")
    spikes = task.rate * task.steps * task.step / MS_PER_S
    yield from spike_complaints("task.rate", task.rate, spikes, "stimulus", MOST_DRIVE_SPIKES)
    yield from readout_complaints(
        settings, "task", task.steps * task.step, "task.steps × task.step"
    )


def _cautions(settings: Settings) -> Iterator[str]:
    if 0 not in TASKS.grid(settings).weights:
        yield (
            "task.weights lacks 0, the control without a network. Unconnected neurons solve part "
            "of each task, so a score says little without it."
        )


def _costs(settings: Settings) -> dict[str, Cost]:
    task, size = settings.task, circuit_of(settings).size
    duration = task.steps * task.step
    memory = 8 * size * (2.5 * task.steps + 5 * size + 5 * _BUSY_RATE * duration / MS_PER_S)
    memory += 4 * 8 * task.steps * task.delays
    return {
        **search_costs(settings, "_task"),
        "simulate_task": Cost(duration, memory=memory),
        "score_task": Cost(duration, memory=memory),
    }


def _methods(rows: Frame, variants: Sequence[Settings]) -> str:
    targets = (f"{as_text(name)} ({_TARGETS.get(name, _USERS)})" for name in rows.target.unique())
    skipped = sorted({first_task_step(variant.task) for variant in variants})
    is_calibrated = any(map(is_compensated, rows.scenario[rows.loss > 0]))
    calibration = "Homeostasis is calibrated with this stimulus on. " if is_calibrated else ""
    return marked(
        f"**Tasks.** {grid_sentence(rows)} A random bit holds for each `task.step`. Each of its "
        "two values has a Poisson source, which fires only then and reaches its own random "
        f"`task.share` of the neurons. {calibration}"
        "A ridge regression on the spike trains, filtered with a time constant of 20 ms, gives "
        f"each target at each delay: {joined(targets)}. The readouts "
        f"({listed(rows.readout.unique())}) leave out the first {' or '.join(map(str, skipped))} "
        f"steps. {SPLIT}"
    )


TASKS = Experiment(
    section="task",
    table="tasks",
    rows="scores in tasks",
    keys=("weight", "loss", "scenario", "target", "readout", "delay"),
    costs=_costs,
    methods=_methods,
    complaints=_complaints,
    cautions=_cautions,
    try_user_code=lambda settings: outputs_of(Realization(settings, 0)),
)
