"""The change from the control to another condition in a lab's animals, and how well it is known.

Rates, and most other measures, are compared by their natural logarithm.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from synloss.errors import SettingsError
from synloss.inputs.recordings.measure_names import NO_PROBE, NOT_LOGARITHMIC, is_measure
from synloss.inputs.recordings.recording import Floats


class Reading(NamedTuple):
    """A measure, under a probe or without. Under one, its value is the change by that probe."""

    measure: str
    probe: str = NO_PROBE

    def __str__(self) -> str:
        return self.measure if self.probe == NO_PROBE else f"{self.measure} under {self.probe}"


class RecordedChange(NamedTuple):
    """One condition's change in each of some readings."""

    change: Floats  # Δ
    covariance: Floats  # Σ
    freedom: float  # ν, the degrees of freedom of Σ
    freedoms: Floats  # those of each measure alone
    paired: bool


class _Mean(NamedTuple):
    value: Floats
    covariance: Floats  # of the mean, S/n
    size: float


def measures_in(recordings: pd.DataFrame) -> list[str]:
    return [*filter(is_measure, recordings)]


def changes_in(recordings: pd.DataFrame, control: str) -> dict[str, RecordedChange]:
    """Return each condition's change in the measures of the table `recordings`, without probes."""
    readings = [*map(Reading, measures_in(recordings))]
    conditions = recordings.condition[recordings.condition != control].unique()
    return {name: change_in(recordings, control, name, readings) for name in conditions}


def change_in(
    recordings: pd.DataFrame, control: str, condition: str, readings: Sequence[Reading]
) -> RecordedChange:
    """Return one condition's change from the control.

    If the two share animals, the comparison is paired, and the other animals are left out.
    """
    both = control, condition
    if "n" in recordings:
        change = _between(*(_published(recordings, name, readings) for name in both))
    else:
        healthy, sick = (by_animal(recordings, name, readings) for name in both)
        if len(differences := (sick - healthy).dropna()):
            value, covariance, size = _mean(differences)
            freedoms = np.full(len(value), size - 1)
            change = RecordedChange(value, covariance, size - 1, freedoms, True)
        else:
            change = _between(_mean(healthy), _mean(sick))
    if not change.freedom > len(readings) - 1 or _is_singular(change.covariance):
        raise SettingsError(
            f"In {condition} and {control}, the animals are too few for "
            f"{', '.join(map(str, readings))}, or one of these is the same in all animals, or "
            "follows from the others. Allowed: fewer recordings.measures, each of which varies on "
            "its own."
        )
    return change


def on_its_scale(values: Any, measure: str) -> Any:
    """Return a measure's values as they are compared."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return values if measure in NOT_LOGARITHMIC else np.log(values)


def by_animal(
    recordings: pd.DataFrame, condition: str, readings: Sequence[Reading]
) -> pd.DataFrame:
    """Return a row for each animal of a condition, with its readings as they are compared."""
    rows = recordings[recordings.condition == condition]
    rows = rows.dropna(how="all", subset=measures_in(recordings)).set_index("animal")
    probes = rows.get("probe", pd.Series(NO_PROBE, rows.index))  # release 1.3 stored none
    columns = []
    for reading in readings:
        means = _means_by_time(rows[probes == reading.probe], reading.measure)
        columns.append(values := on_its_scale(means, reading.measure))
        if len(wrong := means[~np.isfinite(values)]):
            animal, value = next(wrong.items())
            cause = "is undefined" if np.isnan(value) else f"is {value:g}, which has no logarithm"
            raise SettingsError(
                f"{reading} of the animal {animal} in {condition} {cause}. Allowed: other "
                "recordings.measures, or leaving the animal out."
            )
    return pd.concat(columns, axis=1, ignore_index=True) @ _less_unprobed(readings).T


def _means_by_time(rows: pd.DataFrame, measure: str) -> pd.Series:
    """Return each animal's mean over its recordings, weighted by their observed time."""
    time = rows.get("duration", pd.Series(np.nan, rows.index)).astype(float)
    time = time.where((time > 0).groupby(level=0).transform("all"), 1)  # else all count alike
    totals = (rows[measure] * time).groupby(level=0, sort=False).sum()
    return totals / (rows[measure].notna() * time).groupby(level=0, sort=False).sum()


def _less_unprobed(readings: Sequence[Reading]) -> Floats:
    """Return the matrix that takes from each value under a probe the one without."""
    matrix = np.eye(len(readings))
    for row, (measure, probe) in enumerate(readings):
        if probe != NO_PROBE:
            matrix[row, readings.index(Reading(measure))] = -1
    return matrix


def _mean(animals: pd.DataFrame) -> _Mean:
    values = animals.to_numpy(float)
    return _Mean(values.mean(0), np.atleast_2d(np.cov(values.T)) / len(values), len(values))


def _published(recordings: pd.DataFrame, condition: str, readings: Sequence[Reading]) -> _Mean:
    """The logarithm of a mean has the standard error SEM/mean. The means count as independent."""
    groups = recordings[recordings.condition == condition].set_index("probe")
    values, errors = [], []
    for name, probe in readings:
        mean, error = groups.at[probe, name], groups.at[probe, f"{name}_sem"]
        values.append(on_its_scale(mean, name))
        errors.append(error if name in NOT_LOGARITHMIC else error / mean)
    matrix, size = _less_unprobed(readings), groups.n[[probe for _, probe in readings]].min()
    return _Mean(matrix @ values, matrix @ np.diag(errors) ** 2 @ matrix.T, size)


def _between(healthy: _Mean, sick: _Mean) -> RecordedChange:
    """Return the difference of two independent groups.

    Its degrees of freedom are those of Krishnamoorthy and Yu (2004); for one measure, Welch's.
    """
    covariance = healthy.covariance + sick.covariance
    count, joint, single = len(covariance), 0.0, np.zeros(len(covariance))
    with np.errstate(divide="ignore", invalid="ignore"):
        for group in (healthy, sick):
            share = group.covariance @ np.linalg.pinv(covariance)
            joint += (np.trace(share @ share) + np.trace(share) ** 2) / (group.size - 1)
            single += (np.diag(group.covariance) / np.diag(covariance)) ** 2 / (group.size - 1)
        freedom = (count + count**2) / joint
    return RecordedChange(sick.value - healthy.value, covariance, freedom, 1 / single, False)


def _is_singular(covariance: Floats) -> bool:
    errors = np.sqrt(np.diag(covariance))
    return errors.min() < 1e-10 or np.linalg.cond(covariance / np.outer(errors, errors)) > 1e12
