"""The means over realizations that figures draw, as `value`, with 95 % from `low` to `high`."""

import pandas as pd

from synloss.experiments.course.tables import COURSE, counted_steps
from synloss.measures.built_in import group_columns
from synloss.measures.measure import units_of
from synloss.measures.signals import SIGNALS
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.statistics.changes import GRID_POINT, baseline_of, mean_table

_ESTIMATE = ["value", "low", "high", "realizations"]


def course_means(_: Settings, steps: pd.DataFrame, onsets: pd.DataFrame) -> pd.DataFrame:
    """Return the loss, the factor and the relative rate of each kind of course, year by year."""
    rows, by = counted_steps(steps, onsets), [*COURSE[1:], "year"]
    names = ("loss", "scale", "relative_rate")
    means = pd.concat(mean_table(rows, name, by).assign(measure=name) for name in names)
    return means[[*by, "measure", *_ESTIMATE]]


def curve_means(_: Settings, curves: pd.DataFrame) -> pd.DataFrame:
    """Return each curve at each grid point."""
    by = ["measure", *GRID_POINT, "x_label", "x"]
    named = curves.groupby("measure", sort=False) if len(curves) else [("y", curves)]
    means = pd.concat(mean_table(rows, name, by, column="y") for name, rows in named)
    return means[[*by, *_ESTIMATE]]


def task_means(_: Settings, tasks: pd.DataFrame) -> pd.DataFrame:
    """Return the score of each readout and target, summed over the delays, at each grid point."""
    by = ["readout", "target", *GRID_POINT]
    sums = tasks.groupby([*by, "realization"], sort=False).score.sum(min_count=1)
    return mean_table(sums.reset_index(name="performance"), "performance", by)[[*by, *_ESTIMATE]]


def measure_means(settings: Settings, runs: pd.DataFrame) -> pd.DataFrame:
    """Return the rate of each group, and our further measures, at each grid point.

    If neurons die, a rate has that of its survivors before the loss in `intact`.
    """
    rates = ["rate_exc", "rate_inh", *group_columns(circuit_of(settings)).values()]
    neurons_die, parts = runs.loss.any() and settings.damage.kind == "neurons", []
    for name in (name for name in (*rates, *units_of(SIGNALS.values())) if name in runs):
        means = mean_table(runs, "rate" if name in rates else name, GRID_POINT, name)
        means["measure"], means["intact"] = name, float("nan")
        if neurons_die and name in rates:
            means["intact"] = mean_table(runs, "rate", GRID_POINT, baseline_of(name)).value
        parts.append(means)
    return pd.concat(parts)[["measure", *GRID_POINT, *_ESTIMATE, "intact"]]
