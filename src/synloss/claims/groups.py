"""From runs to the cells that a simulated claim is judged on.

Realizations differ widely, so each run is compared with its own intact network. A single run is
noisy, so weights are pooled in bands of 1 mV. A cell's value is the mean over realizations.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from synloss.claims.evidence import Evidence

BAND_AND_LOSS = ("band", "loss")
# These are often 0 or below, so their changes are differences and not ratios.
ABSOLUTE = ("sensitivity", "lyapunov")
_PLACES = {"band": "J {} mV", "loss": "loss {:g}"}


def selected(evidence: Evidence, rows: str) -> pd.DataFrame:
    """`rows` is a query, which may use `reach`: the contact area that the limit allows."""
    runs = evidence.runs
    return runs[runs.assign(reach=evidence.settings.homeostasis.limit * (1 - runs.loss)).eval(rows)]


def change(
    measure: str, scenario: str, rows: str, evidence: Evidence, against: str = "intact"
) -> pd.DataFrame:
    runs, keys = evidence.runs, ["realization", "weight"]
    chosen = selected(evidence, f"scenario == '{scenario}' and loss > 0 and ({rows})")
    if against == "intact":
        reference = runs[(runs.scenario == scenario) & (runs.loss == 0)]
    else:
        reference, keys = runs[runs.scenario == against], [*keys, "loss"]
    pairs = chosen.merge(reference[[*keys, measure]], on=keys, suffixes=("", "_ref"))
    pairs = banded(pairs.dropna(subset=[measure, f"{measure}_ref"]))
    groups = pairs.groupby([*BAND_AND_LOSS, "realization"])
    new, old = groups[measure].mean(), groups[f"{measure}_ref"].mean()
    values = new - old if measure in ABSOLUTE else new / old.where(old > 0) - 1
    return _cells(values, groups.size() if measure == "sensitivity" else None)


def level(
    measure: str, rows: str, evidence: Evidence, by: Sequence[str] = BAND_AND_LOSS
) -> pd.DataFrame:
    chosen = selected(evidence, rows)
    return mean_of(chosen, chosen[measure], by, all_or_nothing=measure == "sensitivity")


def mean_of(
    rows: pd.DataFrame, values: pd.Series, by: Sequence[str], all_or_nothing: bool
) -> pd.DataFrame:
    """The intact network stands under every scenario, and counts once."""
    rows = rows.assign(value=values.astype(float)).dropna(subset="value")
    repeated = (rows.loss == 0) & rows.duplicated(["realization", "weight", "loss"])
    groups = banded(rows if "scenario" in by else rows[~repeated]).groupby([*by, "realization"])
    return _cells(groups.value.mean(), groups.size() if all_or_nothing else None)


def banded(rows: pd.DataFrame) -> pd.DataFrame:
    band = np.ceil(rows.weight - 1e-9).clip(lower=1)
    first, last = (rows.weight.groupby(band).transform(end) for end in ("min", "max"))
    labels = [f"{a:g}" if a == b else f"{a:g} to {b:g}" for a, b in zip(first, last, strict=True)]
    return rows.assign(band=labels)


def _cells(by_realization: pd.Series, draws: pd.Series | None) -> pd.DataFrame:
    by = by_realization.index.names[:-1]
    groups = by_realization.groupby(level=by)
    cells = groups.agg(value="mean", uncertainty="sem", realizations="count")
    if draws is not None:
        cells["draws"] = draws.groupby(level=by).sum()
    cells = cells.reset_index()
    places = [
        ", ".join(_PLACES.get(name, "{}").format(cell[name]) for name in by)
        for cell in cells.to_dict("records")
    ]
    return cells.assign(where=places)
