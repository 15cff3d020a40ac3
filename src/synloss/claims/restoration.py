"""For each point of a sweep and each property: is it that of the intact network again?"""

from typing import Any

import pandas as pd

from synloss.claims.verdicts import around, judge

# The change that counts as none, and whether it is relative.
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
    """Each run is compared with its own intact network. Every row is a test of its own."""
    pairing = [*swept, "realization", "weight", "scenario"]
    intact = runs.loc[runs.loss == 0, [*pairing, *PROPERTIES]]
    pairs = runs[runs.loss > 0].merge(intact, on=pairing, suffixes=("", "_intact"))
    pairs["rate_intact"] = pairs.intact_rate  # of the survivors
    keys = [*swept, *_GRID_POINT]
    rows = [
        dict(zip(keys, point, strict=True)) | _judge_property(group, name)
        for point, group in pairs.groupby(keys, sort=False, dropna=False)
        for name in PROPERTIES
    ]
    return pd.DataFrame(rows, columns=[*keys, *_COLUMNS])


def _judge_property(pairs: pd.DataFrame, name: str) -> dict[str, Any]:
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
