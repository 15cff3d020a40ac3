"""Tables of a made-up study in which every claim of the paper is true."""

import numpy as np
import pandas as pd

from synloss.settings.names import SCENARIOS
from synloss.tables.runs import with_rate_error


def grid(**axes):
    return pd.MultiIndex.from_product(axes.values(), names=axes).to_frame(index=False)


def _with_scale(table):
    full = 1 / (1 - table.loss)
    limited = np.minimum(full, 1.2).where(table.scenario == "limited", 1)
    scale = full.where(table.scenario == "unlimited", limited)
    return table.assign(scale=scale, tsca=scale / full)


def runs(weights=(0.45, 1.4, 3.0), losses=(0, 0.1, 0.3, 0.5, 0.9), scenarios=SCENARIOS):
    table = grid(realization=range(3), weight=weights, loss=losses, scenario=scenarios)
    table = _with_scale(table)
    rate = table.weight * table.tsca * (1 + table.realization)
    sensitivity = table.tsca * (table.weight > 1) * 0.9
    table = table.assign(
        **dict.fromkeys(["rate", "rate_exc", "rate_inh", "cv", "fano", "memory_capacity"], rate),
        j_ee=table.weight * table.scale,
        sensitivity=sensitivity,
        sensitivity_late=sensitivity,
        calibration=np.where(
            (table.scenario == "limited") & (table.scale == 1.2), "capped", "converged"
        ),
    )
    return with_rate_error(table, 3)


def theory(exponent):
    table = _with_scale(grid(weight=np.arange(1, 21.0), loss=(0, 0.2, 0.4), scenario=SCENARIOS))
    rate = table.weight * table.tsca**exponent
    radii = dict.fromkeys(["spectral_radius", "radius_from_rate"], rate / 5)
    return table.assign(
        rate_exc=rate, intact_rate=table.weight, intact_radius=table.weight / 5, **radii
    )
