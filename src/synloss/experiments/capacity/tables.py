"""The table of memory capacities."""

from typing import Any

import pandas as pd

from synloss.experiments.steady.tables import with_rate_error
from synloss.inputs.recordings.measure_names import rate_column
from synloss.measures.built_in import BASELINE
from synloss.measures.statistics import rate
from synloss.model.builder import survivors_at
from synloss.model.compensation import restored_group
from synloss.model.realization import Realization
from synloss.settings import Settings


def capacity_table(settings: Settings, points: pd.DataFrame) -> pd.DataFrame:
    """Return the points with their rates in place of their living neurons' spike counts."""
    intact = {
        (row.realization, row.weight): row.counts for row in points.itertuples() if not row.loss
    }

    def rates(row: Any) -> dict[str, float]:
        realization, duration = Realization(settings, row.realization), settings.capacity.duration
        alive, found = survivors_at(realization, row.loss), {}
        healthy = intact[row.realization, row.weight][alive]
        for group in ("all", restored_group(settings)):
            own, column = realization.circuit.mask(group)[alive], rate_column(group)
            found[column] = rate(row.counts[own].sum(), own.sum(), duration)
            found[BASELINE + column] = rate(healthy[own].sum(), own.sum(), duration)
        return found

    compared = pd.DataFrame(map(rates, points.itertuples()), points.index)
    table = with_rate_error(settings, points.join(compared))
    return table.drop(columns=["counts", *compared.columns.drop("rate")])
