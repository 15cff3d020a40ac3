"""Pools runs into the groups that a simulated claim is judged on.

A single run is noisy, so weights are pooled in bands of 1 mV: up to 1 mV, up to 2 mV, and so on. A
group is usually the runs of one band at one loss. Its value is the mean over realizations.

The functions return a row for each group, with the columns that `verdicts.judge` describes.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from synloss.claims.evidence import Evidence

BAND_AND_LOSS = ("band", "loss")
# These are often 0 or below, so their changes are differences and not ratios.
ABSOLUTE = ("sensitivity", "lyapunov")
_LABEL_FORMATS = {"band": "J {} mV", "loss": "loss {:g}"}


def select_runs(evidence: Evidence, query: str) -> pd.DataFrame:
    """Return the runs that match `query`, a pandas expression such as "loss <= 0.5".

    Besides the table's columns it may use `area_at_limit`, the largest relative contact area that
    limited homeostasis can reach: limit × (1 − loss).
    """
    runs = evidence.runs
    area_at_limit = evidence.settings.homeostasis.limit * (1 - runs.loss)
    return runs[runs.assign(area_at_limit=area_at_limit).eval(query)]


def change_in(
    measure: str, scenario: str, query: str, evidence: Evidence, against: str = "intact"
) -> pd.DataFrame:
    """Return each group's change in `measure`, for the damaged runs that match `query`.

    Realizations differ widely, so each run is compared with the same realization: its intact
    network, or its run in the scenario `against`. The change is relative (−0.1 is 10 % lower),
    except for the measures in ABSOLUTE.
    """
    runs, keys = evidence.runs, ["realization", "weight"]
    chosen = select_runs(evidence, f"scenario == '{scenario}' and loss > 0 and ({query})")
    if against == "intact":
        reference = runs[(runs.scenario == scenario) & (runs.loss == 0)]
    else:
        reference, keys = runs[runs.scenario == against], [*keys, "loss"]
    pairs = chosen.merge(reference[[*keys, measure]], on=keys, suffixes=("", "_ref"))
    pairs = _with_bands(pairs.dropna(subset=[measure, f"{measure}_ref"]))
    grouped = pairs.groupby([*BAND_AND_LOSS, "realization"])
    new, old = grouped[measure].mean(), grouped[f"{measure}_ref"].mean()
    values = new - old if measure in ABSOLUTE else new / old.where(old > 0) - 1
    return _mean_over_realizations(values, grouped.size() if measure == "sensitivity" else None)


def mean_of(
    measure: str, query: str, evidence: Evidence, by: Sequence[str] = BAND_AND_LOSS
) -> pd.DataFrame:
    """Return each group's mean of `measure`, for the runs that match `query`."""
    chosen = select_runs(evidence, query)
    return group_means(chosen, chosen[measure], by, all_or_nothing=measure == "sensitivity")


def group_means(
    rows: pd.DataFrame, values: pd.Series, by: Sequence[str], all_or_nothing: bool
) -> pd.DataFrame:
    """Return each group's mean of `values`, which has one value for each of the `rows`.

    The columns `by` define the groups. Set `all_or_nothing` if a run gives one of two outcomes.
    """
    rows = rows.assign(value=values.astype(float)).dropna(subset="value")
    # The table lists each intact run under every scenario, but it must count only once.
    repeated = (rows.loss == 0) & rows.duplicated(["realization", "weight", "loss"])
    rows = rows if "scenario" in by else rows[~repeated]
    grouped = _with_bands(rows).groupby([*by, "realization"])
    return _mean_over_realizations(grouped.value.mean(), grouped.size() if all_or_nothing else None)


def _with_bands(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with a column `band`, which names the band's weights, as in "1.2 to 2"."""
    band = np.ceil(rows.weight - 1e-9).clip(lower=1)
    first, last = (rows.weight.groupby(band).transform(end) for end in ("min", "max"))
    labels = [f"{a:g}" if a == b else f"{a:g} to {b:g}" for a, b in zip(first, last, strict=True)]
    return rows.assign(band=labels)


def _mean_over_realizations(by_realization: pd.Series, draws: pd.Series | None) -> pd.DataFrame:
    """Return each group's mean, standard error and label.

    The last index level of `by_realization` is the realization, and the others name the group.
    `draws` counts the runs behind each value, if their outcomes are all or nothing.
    """
    by = by_realization.index.names[:-1]
    grouped = by_realization.groupby(level=by)
    groups = grouped.agg(value="mean", uncertainty="sem", realizations="count")
    if draws is not None:
        groups["draws"] = draws.groupby(level=by).sum()
    groups = groups.reset_index()
    labels = [
        ", ".join(_LABEL_FORMATS.get(name, "{}").format(group[name]) for name in by)
        for group in groups.to_dict("records")
    ]
    return groups.assign(where=labels)
