"""Pools runs into the groups that a simulated claim is judged on.

A single run is noisy, so weights are pooled in bands of 1 mV: up to 1 mV, up to 2 mV, and so on. A
group is usually the runs of one band at one loss. Its value is the mean over realizations.

The functions return an estimate, as estimates.py describes it, with each group's label in `where`.
A `query` is a pandas expression that chooses runs, such as "loss <= 0.5".
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from synloss.measures.built_in import POINT_COLUMNS
from synloss.statistics.changes import ALL_OR_NOTHING, mean_change, paired, range_of
from synloss.statistics.claims.evidence import Evidence
from synloss.statistics.estimates import Range, over_realizations

BAND_AND_LOSS = ("band", "loss")
# These are often 0 or below, so their changes are differences and not ratios.
ABSOLUTE = ("sensitivity", "lyapunov")
_LABEL_FORMATS = {"readout": "{} neurons", "band": "J {} mV", "loss": "loss {:g}"}


def change_in(
    measure: str, scenario: str, query: str, evidence: Evidence, against: str | None = None
) -> pd.DataFrame:
    """Return each group's change in `measure`, for the damaged runs that match `query`.

    The change is from the intact network, or from the scenario `against`. It is relative, except
    for the measures in ABSOLUTE. `query` may use `@cap`, the limit of limited homeostasis.
    """
    evidence.require(measure)
    runs, cap = evidence.runs, evidence.settings.homeostasis.limit
    chosen = runs[runs.scenario == scenario].query(query, local_dict={"cap": cap})
    apart = ["readout"] if measure == "performance" else []  # readouts are never pooled
    pairs = paired(runs, measure, apart, against).dropna(subset="new")
    pairs = _with_bands(pairs.merge(chosen[[*apart, *POINT_COLUMNS]]))
    by = evidence.grouping([*apart, *BAND_AND_LOSS])
    return _labelled(mean_change(pairs, measure, measure not in ABSOLUTE, by), by)


def mean_of(
    measure: str, query: str, evidence: Evidence, by: Sequence[str] = BAND_AND_LOSS
) -> pd.DataFrame:
    """Return each group's mean of `measure`, for the runs that match `query`."""
    evidence.require(measure)
    chosen, by = evidence.runs.query(query), evidence.grouping(by)
    return group_means(chosen, chosen[measure], by, range_of(measure), measure in ALL_OR_NOTHING)


def group_means(
    rows: pd.DataFrame,
    values: pd.Series,
    by: Sequence[str],
    possible: Range,
    all_or_nothing: bool = True,
) -> pd.DataFrame:
    """Return each group's mean of `values`, which has one value for each of the `rows`.

    The columns `by` define the groups. `all_or_nothing` says that a run gives one of two outcomes.
    """
    rows = rows.assign(value=values.astype(float)).dropna(subset="value")
    # The table lists each intact run under every scenario, but it must count only once.
    repeated = (rows.loss == 0) & rows.duplicated(["realization", "weight", "loss"])
    rows = rows if "scenario" in by else rows[~repeated]
    means = _with_bands(rows).groupby([*by, "realization"]).value.mean()
    return _labelled(over_realizations(means.reset_index(), by, possible, all_or_nothing), by)


def _with_bands(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with a column `band`, which names the band's weights, as in "1.2 to 2"."""
    band = np.ceil(rows.weight - 1e-9).clip(lower=1)
    first, last = (rows.weight.groupby(band).transform(end) for end in ("min", "max"))
    labels = [f"{a:g}" if a == b else f"{a:g} to {b:g}" for a, b in zip(first, last, strict=True)]
    return rows.assign(band=labels)


def _labelled(groups: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Return the groups in order, each with a label such as "J 1.2 to 2 mV, loss 0.3"."""
    groups = groups.sort_values(list(by), ignore_index=True)
    labels = [
        ", ".join(_LABEL_FORMATS.get(name, "{}").format(group[name]) for name in by)
        for group in groups.to_dict("records")
    ]
    return groups.assign(where=labels)
