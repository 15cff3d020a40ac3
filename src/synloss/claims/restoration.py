"""Judges whether each property of a damaged network is back at its intact value."""

from typing import Any

import pandas as pd

from synloss.claims.verdicts import around, judge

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
_VERDICTS = {"holds": "restored", "fails": "not restored", "inconclusive": "inconclusive"}
_GRID_POINT = ["weight", "loss", "scenario"]
_COLUMNS = "property relative change uncertainty low high realizations verdict".split()


def restoration_table(runs: pd.DataFrame, swept: list[str]) -> pd.DataFrame:
    """Return a verdict for each property, grid point and combination of the `swept` settings.

    Each run is compared with the intact network of the same realization. Every row is a test of its
    own, without a correction for the number of rows.
    """
    pairing = [*swept, "realization", "weight", "scenario"]
    intact = runs.loc[runs.loss == 0, [*pairing, *PROPERTIES]]
    pairs = runs[runs.loss > 0].merge(intact, on=pairing, suffixes=("", "_intact"))
    pairs["rate_intact"] = pairs.intact_rate  # the intact rate of the neurons that survive
    keys = [*swept, *_GRID_POINT]
    rows = [
        dict(zip(keys, point, strict=True)) | _judge_property(group, name)
        for point, group in pairs.groupby(keys, sort=False, dropna=False)
        for name in PROPERTIES
    ]
    return pd.DataFrame(rows, columns=[*keys, *_COLUMNS])


def _judge_property(pairs: pd.DataFrame, name: str) -> dict[str, Any]:
    """Return the mean change of one property from intact, its 95 % interval and the verdict."""
    (bound, relative), new, old = PROPERTIES[name], pairs[name], pairs[f"{name}_intact"]
    changes = (new / old.where(old > 0) - 1 if relative else new - old).dropna()
    row = {"property": name, "relative": relative, "realizations": len(changes)}
    if changes.empty:
        return row | {"verdict": "undefined"}
    group = {"value": changes.mean(), "uncertainty": changes.sem(), "where": "", **row}
    if name == "sensitivity":
        group["draws"] = len(changes)
    found = judge(pd.DataFrame([group]), around(0, bound))
    row |= {key: found[key] for key in ("uncertainty", "low", "high")}
    return row | {"change": found["measured"], "verdict": _VERDICTS[found["verdict"]]}
