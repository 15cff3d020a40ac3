"""Whether a simulated circuit reproduces the change that was recorded in animals.

A *candidate* is one combination, weight and scenario of a study. Its *path* m(x) is its change from
the intact network at each loss x, and Δ is the change in the animals. With Σ for the covariance of
Δ − m, p measures and ν degrees of freedom, a loss *fits* if Hotelling's test at 5 % keeps it:

    d²(x) = (Δ − m)ᵀ Σ⁻¹ (Δ − m)  <  p·ν/(ν − p + 1) · F(0.95; p, ν − p + 1)

Σ includes the error of m. A candidate is *compatible* if some loss fits with that error cut to the
animals' own, and *undecided* if it fits only with the whole error: its networks disagree too much.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtri, ndtri, stdtrit

from synloss.inputs.recordings.recording import Floats
from synloss.statistics.changes import GRID_POINT, paired
from synloss.statistics.estimates import ALPHA, over_realizations, with_interval
from synloss.statistics.recorded import RecordedChange, changes_in, measures_in, on_its_scale

_PARTS = 200  # in which the losses between two of the grid's are tried
_ESTIMATE = ["change", "uncertainty", "low", "high"]


def recorded_changes(recordings: pd.DataFrame, control: str) -> pd.DataFrame:
    """Return each condition's change in each measure, with Welch's or the paired 95 % interval."""
    rows = []
    for condition, found in changes_in(recordings, control).items():
        reach = reach_of(found)
        names = {"condition": condition, "measure": measures_in(recordings)}
        ends = {"low": found.change - reach, "high": found.change + reach}
        rows.append(pd.DataFrame({**names, "change": found.change, **ends, "paired": found.paired}))
    return pd.concat(rows, ignore_index=True)


def reach_of(recorded: RecordedChange, alpha: float = ALPHA) -> Floats:
    """Return how far each change's interval reaches to either side: by default that of 95 %."""
    errors: Floats = np.sqrt(np.diag(recorded.covariance))
    return errors * stdtrit(recorded.freedoms, 1 - alpha / 2)


def has_changed(recorded: RecordedChange) -> bool:
    """Return whether Hotelling's test finds a change, or one measure's with Bonferroni's bound.

    With few animals, Hotelling's alone can miss that each of two rates has fallen to a quarter.
    """
    nothing = np.zeros((1, count := len(recorded.change)))
    alone = np.abs(recorded.change) > reach_of(recorded, ALPHA / count)
    return bool(alone.any() or _squares(recorded, nothing, nothing)[0] >= _bound(recorded))


def candidate_paths(
    runs: pd.DataFrame, swept: Sequence[str], measures: Sequence[str]
) -> pd.DataFrame:
    """Return each candidate's mean `change` in each measure at each loss, with its 95 % interval.

    A network in which the change is undefined, as when it falls silent, is left out at that loss.
    """
    # Without these columns, `paired` takes the rates of all intact neurons, as in a control animal,
    # and not of those which survive.
    runs = runs.drop(columns=runs.filter(regex="^intact_rate").columns)
    keys, parts = [*swept, *GRID_POINT], []
    for name in measures:
        pairs = paired(runs, name, swept)
        change = on_its_scale(pairs.new, name) - on_its_scale(pairs.old, name)
        means = over_realizations(pairs.assign(value=change.where(np.isfinite(change))), keys)
        means = with_interval(means).rename(columns={"value": "change"})
        means = means.fillna({"uncertainty": 0.0, "low": means.change, "high": means.change})
        start = means.drop_duplicates([*swept, "weight", "scenario"])
        start = start.assign(**dict.fromkeys(["loss", *_ESTIMATE], 0.0))
        parts += [part.assign(measure=name) for part in (start, means)]
    return pd.concat(parts, ignore_index=True)[[*keys, "measure", *_ESTIMATE]]


def candidates_table(recordings: pd.DataFrame, paths: pd.DataFrame, control: str) -> pd.DataFrame:
    """Return for each condition and candidate the best loss, and the compatible ones around it."""
    fine = list(interpolated(paths, measures_in(recordings)))
    rows = [
        {"condition": condition, **names, **verdict(change, *path)}
        for condition, change in changes_in(recordings, control).items()
        for names, path in fine
    ]
    return pd.DataFrame(rows).astype(dict.fromkeys(["loss", "low", "high"], float))


def interpolated(paths: pd.DataFrame, measures: Sequence[str]) -> Iterator[Any]:
    """Yield each candidate's keys, with fine losses, and by [loss, measure] its m and its error."""
    keys = [key for key in paths if key not in ("loss", "measure", *_ESTIMATE)]
    # A standard error from few networks is unsure itself, so take that which its interval implies.
    paths = paths.assign(error=(paths.high - paths.change) / ndtri(1 - ALPHA / 2))
    for names, rows in paths.groupby(keys, sort=False, dropna=False):
        table = rows.pivot(index="loss", columns="measure", values=["change", "error"])
        grid = table.index.to_numpy(float)
        losses = np.unique(np.linspace(grid[:-1], grid[1:], _PARTS + 1).round(9))
        path = (
            np.column_stack([np.interp(losses, grid, table[part][name]) for name in measures])
            for part in ("change", "error")
        )
        yield dict(zip(keys, names, strict=True)), (losses, *path)


def verdict(
    recorded: RecordedChange, losses: Floats, means: Floats, errors: Floats
) -> dict[str, Any]:
    """Return the columns of `candidates` for one condition and one interpolated path."""
    is_defined = np.isfinite(means).all(1)  # always at loss 0
    cut = np.minimum(errors, np.sqrt(np.diag(recorded.covariance)))
    squares, lenient = np.full((2, len(losses)), np.inf)
    squares[is_defined] = _squares(recorded, means[is_defined], cut[is_defined])
    lenient[is_defined] = _squares(recorded, means[is_defined], errors[is_defined])
    fits, best = squares < (bound := _bound(recorded)), squares.argmin()
    stretches = np.cumsum(~fits)  # losses that fit share a number if no other lies between them
    around = losses[fits & (stretches == stretches[best])]
    return {
        "loss": losses[best],
        "low": around[0] if fits[best] else None,
        "high": around[-1] if fits[best] else None,
        "distance": float(np.sqrt(squares[best])),
        "compatible": bool(fits[best]),
        "undecided": bool(not fits[best] and lenient.min() < bound),
        "largest_loss": losses[is_defined].max(),
        "paired": recorded.paired,
        "differs": bool(not fits[0]),
    }


def _squares(recorded: RecordedChange, means: Floats, errors: Floats) -> Floats:
    gaps = recorded.change - means
    covariances = recorded.covariance + errors[:, :, None] ** 2 * np.eye(means.shape[1])
    return np.einsum("ij,ij->i", gaps, np.linalg.solve(covariances, gaps[..., None])[..., 0])


def _bound(recorded: RecordedChange) -> float:
    """Return the d² beyond which a loss is rejected.

    The joint ν is too large if a small group varies much: with 4 animals and 3 measures, it rejects
    the truth in up to 15 % of experiments. So it is held to the least of the measures' own.
    """
    count = len(recorded.change)
    freedom = min(recorded.freedom, max(recorded.freedoms.min(), count))
    rest = freedom - count + 1
    return float(count * freedom / rest * fdtri(count, rest, 1 - ALPHA))
