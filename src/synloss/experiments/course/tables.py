"""The tables of the disease's course: every step, and how each course ended."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from synloss.experiments.course.run import steps_in_yearly_mean
from synloss.experiments.steady.tables import without_notes
from synloss.measures.built_in import BASELINE, UNITS
from synloss.settings import Settings
from synloss.settings.treatments import path_name, treatments_in

COURSE = ["realization", "weight", "scenario", "treatment"]  # the columns that name one course
OUTCOMES = DECLINED, LASTED, IGNITED, SILENT = ("declined", "lasted", "ignited", "silent")
COUNTED = (DECLINED, LASTED)  # the outcomes of the courses that count in means
FAILING = 0.5  # the relative rate below which the network counts as failing
_STATE = ("year", "loss", "scale", "rate", "relative_rate", "excitability", "stopped_early")
_STEADY_ONLY = ("calibration", "rate_error", "runaway", "sensitive_share")


def course_table(settings: Settings, scenarios: Iterable[str], steps: pd.DataFrame) -> pd.DataFrame:
    """Return the steps of each named treatment. In `steps`, treatments are spelled as in paths."""
    courses = without_notes(steps).groupby(["scenario", "treatment"])
    table = pd.concat(
        courses.get_group((scenario, path_name(treatment))).assign(treatment=name)
        for scenario in scenarios
        for name, treatment in treatments_in(settings.course, scenario).items()
    )
    table = table.sort_values(["realization", "weight"], kind="stable", ignore_index=True)
    columns = dict.fromkeys([*COURSE, *_STATE, *UNITS, *sorted(table)])
    idle = {*_STEADY_ONLY, *(BASELINE + name for name in columns if name.startswith("rate"))}
    return table.reindex(columns=[name for name in columns if name not in idle])


def onset_table(
    settings: Settings, course: pd.DataFrame, swept: Sequence[str] = ()
) -> pd.DataFrame:
    """Return the outcome of each course, with the year and the loss of its onset."""
    keys = [*swept, *COURSE]
    return pd.DataFrame(
        dict(zip(keys, names, strict=True)) | _outcome(settings, steps)
        for names, steps in course.groupby(keys, sort=False, dropna=False)
    ).astype({"onset_year": float, "onset_loss": float, "good_years": float})


def counted_steps(
    steps: pd.DataFrame, onsets: pd.DataFrame, swept: Sequence[str] = ()
) -> pd.DataFrame:
    """Return the steps of the courses that count in means."""
    return steps.merge(onsets.loc[onsets.outcome.isin(COUNTED), [*swept, *COURSE]])


def _outcome(settings: Settings, steps: pd.DataFrame) -> dict[str, Any]:
    """Return how one course ended, judged by the centred one-year mean of its relative rate.

    The onset is the last year in which that is not failing, and the good years are all such time.
    """
    x = steps.relative_rate.astype(float)
    step = steps.year.iloc[:2].max() or getattr(settings.course, "step", 1)  # it may be swept
    yearly = x.fillna(0).rolling(steps_in_yearly_mean(step), 1, center=True).mean()
    onset = None
    if x.isna().all():
        outcome = SILENT
    elif (yearly > settings.analysis.runaway_factor).any():
        outcome = IGNITED
    elif yearly.iloc[-1] >= FAILING:
        outcome = LASTED
    else:
        working = steps[yearly >= FAILING]
        outcome, onset = DECLINED, working.iloc[-1] if len(working) else steps.iloc[0]
    return {
        "outcome": outcome,
        "onset_year": None if onset is None else onset.year,
        "onset_loss": None if onset is None else onset.loss,
        "final_loss": steps.loss.iloc[-1],
        "good_years": None if outcome == SILENT else round((yearly >= FAILING).sum() * step, 9),
    }
