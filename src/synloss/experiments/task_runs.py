"""The runs of the tasks, in which a stream of bits stimulates part of the network."""

from collections.abc import Iterable, Iterator

from synloss import engines
from synloss.experiments.steady import Trials, scenario_networks
from synloss.network.spikes import RecordedRun
from synloss.network.stimulus import bit_stream
from synloss.settings.scenarios import Condition
from synloss.settings.schema import Settings


def task_runs(
    settings: Settings, condition: Condition, weights: Iterable[float], trials: Trials
) -> Iterator[RecordedRun]:
    """Yield the run at each weight. `trials` are those of a calibration with the stimulus on."""
    duration = settings.task.steps * settings.task.step
    networks = scenario_networks(settings, condition, weights, trials, duration, bit_stream)
    for weight, network, notes in networks:
        yield RecordedRun(weight, notes, engines.run(settings.engine, network).until)
