"""The change of a measure from the intact network, for the claims, restoration and `compare`.

Realizations differ widely, so each run is paired with another run of the same realization.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from synloss.inputs.recordings.measure_names import SHARES
from synloss.measures.built_in import BASELINE, UNITS
from synloss.measures.measure import units_of
from synloss.measures.signals import SIGNALS
from synloss.statistics.estimates import ANY, SHARE, Range, over_realizations, with_interval

GRID_POINT = ["weight", "loss", "scenario"]
ALL_OR_NOTHING = ("sensitivity", "sensitivity_late", "sensitive_share")
_SHARES = (
    *ALL_OR_NOTHING,
    *SHARES,
    *"silent_share hyperactive_share avalanche_sizes score accuracy entrainment".split(),
)
_SIGNED = ("lyapunov", "rate_error", "correlation", "lfp_exponent")


def range_of(measure: str) -> Range:
    """Return the least and the most that a measure can be. Of the user's, nothing is known."""
    if measure in _SHARES:
        return SHARE
    is_ours = measure in (*UNITS, *units_of(SIGNALS.values()), "performance", "relative_rate")
    return (0.0, math.inf) if is_ours and measure not in _SIGNED else ANY


def mean_table(
    rows: pd.DataFrame, measure: str, by: Sequence[str], column: str = ""
) -> pd.DataFrame:
    """Return a measure's mean over the realizations, with its interval, for each group of rows.

    Its values are in the column of its name, unless another is given.
    """
    values = rows[list(by)].assign(value=rows[column or measure].astype(float))
    means = over_realizations(values, by, range_of(measure), measure in ALL_OR_NOTHING)
    return with_interval(means)


def summary_means(summary: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Return the table `summary` with a measure's mean and interval, as `mean_table` gives them."""
    floor, ceiling = range_of(measure)
    groups = summary.assign(
        value=summary[f"{measure}_mean"].astype(float),
        uncertainty=summary[f"{measure}_sem"],
        realizations=summary[f"{measure}_count"],
        all_or_nothing=measure in ALL_OR_NOTHING,
    )
    return with_interval(groups.assign(floor=floor, ceiling=ceiling))


def baseline_of(measure: str) -> str:
    """Return the column with the intact rate of a group's survivors, or "" if this is no rate."""
    return BASELINE + measure if measure.partition("_")[0] == "rate" else ""


def paired(
    runs: pd.DataFrame, measure: str, swept: Sequence[str] = (), against: str | None = None
) -> pd.DataFrame:
    """Return the runs with loss, with their `measure` as `new` and their partner's as `old`.

    The partner is the intact network, or the run at the same loss in the scenario `against`.
    For a group's rate, only the neurons that survive count in the intact network. If either run
    has no value, both are NaN.
    """
    keys = [*swept, "realization", "weight", "loss" if against else "scenario"]
    partners = runs[runs.scenario == against] if against else runs[runs.loss == 0]
    damaged = runs.loc[runs.loss > 0, [*swept, "realization", *GRID_POINT]]
    damaged = damaged.assign(new=runs.loc[runs.loss > 0, measure].to_numpy(float))
    if not against and baseline_of(measure) in runs:
        pairs = damaged.assign(old=runs.loc[runs.loss > 0, baseline_of(measure)].to_numpy(float))
    else:
        pairs = damaged.merge(partners[keys].assign(old=partners[measure].to_numpy(float)), on=keys)
    both = pairs.new.notna() & pairs.old.notna()
    return pairs.assign(new=pairs.new.where(both), old=pairs.old.where(both))


def mean_change(
    pairs: pd.DataFrame, measure: str, relative: bool, by: Sequence[str]
) -> pd.DataFrame:
    """Return the estimate of the change in each group of `pairs` that agree in the columns `by`.

    A relative change of −0.1 is 10 % lower. It is undefined where the partner's value is 0.
    """
    grouped = pairs.groupby([*by, "realization"], sort=False, dropna=False)
    means, (least, most) = grouped[["new", "old"]].mean().reset_index(), range_of(measure)
    if relative:
        value = (means.new / means.old.where(means.old != 0) - 1) * np.sign(means.old)
        possible = (-1.0, math.inf) if least >= 0 else ANY
    else:
        value, possible = means.new - means.old, (least - most, most - least)
    return over_realizations(means.assign(value=value), by, possible, measure in ALL_OR_NOTHING)


def change_table(
    runs: pd.DataFrame, measure: str, relative: bool, swept: Sequence[str] = ()
) -> pd.DataFrame:
    """Return the estimate, with its interval, at each grid point with loss of each combination."""
    pairs = paired(runs, measure, swept)
    return with_interval(mean_change(pairs, measure, relative, [*swept, *GRID_POINT]))
