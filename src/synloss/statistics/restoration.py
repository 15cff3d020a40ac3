"""Judges whether each property of a damaged network is back at its intact value."""

import numpy as np
import pandas as pd

from synloss.statistics.changes import GRID_POINT, change_table

# For each property: the largest change that still counts as restored, and whether it is relative.
PROPERTIES = {
    "rate": (0.15, True),
    "silent_share": (0.05, False),
    "hyperactive_share": (0.05, False),
    "cv": (0.15, True),
    "fano": (0.15, True),
    "burst_rate": (0.15, True),
    "burst_duration": (0.15, True),
    "peak_frequency": (0.15, True),
    "sensitivity": (0.15, False),
    "lyapunov": (5.0, False),
}
_COLUMNS = "property relative change uncertainty low high realizations verdict".split()


def restoration_table(runs: pd.DataFrame, swept: list[str]) -> pd.DataFrame:
    """Return a verdict for each property, grid point and combination of the `swept` settings.

    Each run is compared with the intact network of the same realization. Every row is a test of its
    own, without a correction for the number of rows.
    """
    parts = []
    for name, (bound, relative) in PROPERTIES.items():
        rows = change_table(runs, name, relative, swept).rename(columns={"value": "change"})
        verdicts = {
            "undefined": rows.realizations == 0,
            "restored": (rows.low >= -bound) & (rows.high <= bound),
            "not restored": (rows.high < -bound) | (rows.low > bound),
        }
        verdict = np.select(list(verdicts.values()), list(verdicts), "inconclusive")
        parts.append(rows.assign(property=name, relative=relative, verdict=verdict))
    table = pd.concat(parts).sort_index(kind="stable", ignore_index=True)
    return table[[*swept, *GRID_POINT, *_COLUMNS]]
