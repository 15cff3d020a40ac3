"""Means over the realizations of a course, and what each treatment gains."""

import math
from collections.abc import Sequence

import pandas as pd

from synloss.experiments.course.tables import COUNTED, OUTCOMES
from synloss.settings import Course
from synloss.settings.names import in_words
from synloss.settings.treatments import UNTREATED, Treatment
from synloss.statistics.estimates import SHARE, over_realizations, with_interval

_GROUP = ["weight", "scenario", "treatment"]
_NETWORK = ["realization", "weight", "scenario"]  # its treatments are compared with each other
_REPLACED = {
    "limit": "homeostasis up to × {:g}",
    "tau": "time constant of homeostasis {:g} years",
    "target": "target rate × {:g}",
    "loss_rate": "loss of {:g} a year",
}


def course_summary(course: Course, onsets: pd.DataFrame) -> pd.DataFrame:
    """Return the share of each outcome, and each quantity's mean with its 95 % interval."""
    groups = onsets.groupby(_GROUP, sort=False).outcome
    table = groups.size().rename("realizations").to_frame()
    for outcome in OUTCOMES:
        table[outcome] = groups.agg(lambda found, wanted=outcome: (found == wanted).mean())
    for name, estimate in estimates(course, onsets).items():
        means = with_interval(estimate).set_index(_GROUP)
        table[[name, f"{name}_low", f"{name}_high"]] = means[["value", "low", "high"]]
    table = table.reset_index()
    given = [course.treatments.get(name, {}) for name in table.treatment]
    table.insert(3, "start", [treatment.get("start", math.nan) for treatment in given])
    table.insert(4, "change", [_in_words(treatment) for treatment in given])
    return table


def good_years_against(
    onsets: pd.DataFrame, against: str, relative: bool, swept: Sequence[str], years: float
) -> pd.DataFrame:
    """Return the estimate of each treatment's good years less those of the treatment `against`.

    Courses are paired within their network. A pair is left out if either ignited or was silent.
    """
    rows = onsets.assign(new=onsets.good_years.where(onsets.outcome.isin(COUNTED)))
    keys, is_partner = [*swept, *_NETWORK], rows.treatment == against
    pairs = rows[~is_partner].merge(rows.loc[is_partner, keys].assign(old=rows.new), on=keys)
    value = pairs.new / pairs.old.where(pairs.old > 0) - 1 if relative else pairs.new - pairs.old
    possible = (-1, math.inf) if relative else (-years, years)
    return with_interval(over_realizations(pairs.assign(value=value), [*swept, *_GROUP], possible))


def estimates(course: Course, onsets: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the estimate of each quantity, for each weight, scenario and treatment.

    A course that lasted counts with its last year. One that ignited or was silent has no value.
    Gains are against the untreated course of the same realization. The synapses are compared at the
    end, because at the onset a treatment that delays it would seem to have cost some.
    """
    left, good = 1 - onsets.final_loss, onsets.good_years
    counts, network = onsets.outcome.isin(COUNTED), [onsets[key] for key in _NETWORK]

    def untreated(values: pd.Series) -> pd.Series:
        own = values.where(counts & (onsets.treatment == UNTREATED))
        return own.groupby(network).transform("first")

    quantities = {  # each with the least and the most that it can be
        "onset_year": (onsets.onset_year.fillna(course.years), (0, course.years)),
        "onset_loss": (onsets.onset_loss.fillna(onsets.final_loss), SHARE),
        "years_gained": (good - untreated(good), (-course.years, course.years)),
        "synapses_gained": (left / untreated(left.where(left > 0)) - 1, (-1, math.inf)),
        "good_years": (good, (0, course.years)),
    }
    return {
        name: over_realizations(onsets.assign(value=values.where(counts)), _GROUP, possible)
        for name, (values, possible) in quantities.items()
    }


def _in_words(treatment: Treatment) -> str:
    """Return what a treatment changes and for how long, such as "target rate × 2 for 3 years"."""
    parts = [words.format(treatment[key]) for key, words in _REPLACED.items() if key in treatment]
    words = ", ".join(filter(None, [*parts, in_words(treatment.get("changes", {}))]))
    if "end" in treatment:
        words += f" for {treatment['end'] - treatment['start']:.6g} years"
    return words
