"""The analysis of stored runs: every measure of a run and its twin, ours and the user's."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from synloss.measures.built_in import BUILT_IN
from synloss.measures.measure import Observation
from synloss.measures.own import own_measures
from synloss.network.builder import NetworkBuilder
from synloss.network.spikes import RecordedRun, Twins
from synloss.settings.scenarios import Condition
from synloss.settings.schema import Settings


def measure_rows(
    settings: Settings, condition: Condition, runs: Iterable[tuple[RecordedRun, Twins, ArrayLike]]
) -> Iterator[dict[str, Any]]:
    """Yield a row for each run, which comes with its twins and the intact counts by neuron."""
    builder = NetworkBuilder(settings, *condition[1:], duration=0)  # measures need no input
    measures, alive = [*BUILT_IN, *own_measures(settings.analysis.measures)], builder.damaged.alive
    for run, twins, intact_counts in runs:
        spikes, living = run.spikes().among(alive), (one and one.among(alive) for one in twins)
        seen = Observation(builder, condition, run, spikes, Twins(*living), np.array(intact_counts))
        row = {**condition.columns(), "weight": run.weight}
        for measure in measures:
            row |= measure.compute(seen) if measure.compute else {}
        yield row
