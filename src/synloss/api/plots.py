"""Chooses the rows for `study.plot`, and draws them. It averages over realizations alone."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from synloss.api.comparisons import require_baseline, variants_in
from synloss.api.stored_tables import StoredTables
from synloss.errors import SettingsError
from synloss.experiments.catalog import EXPERIMENTS, STEADY
from synloss.experiments.sweep_tables import swept_values
from synloss.jobs.storage.metadata import read_recipe
from synloss.measures.built_in import UNITS
from synloss.report.figures import style
from synloss.report.figures.lines import draw_curves, draw_lines
from synloss.settings.model import spelled
from synloss.settings.parsing import parse_settings
from synloss.settings.scenarios import INTACT
from synloss.settings.schema import KEYS
from synloss.settings.sections import is_within
from synloss.settings.sweeps import NAME, combinations
from synloss.statistics.changes import GRID_POINT, baseline_of, change_table, mean_table

Fixed = Mapping[str, Any]  # a value, or several, for each key that is no axis
_AXES = {"weight": style.WEIGHT_LABEL, "year": "Time (years)", "delay": "Delay (steps)"}


def plot(
    tables: StoredTables, measure: str, x: str | None, relative: bool, ax: Any, fixed: Fixed
) -> Any:
    """Draw as `Study.plot` says, and return the axes."""
    sweep = getattr(tables.recipe.declared_settings(), "sweep", {})
    rows, keys, axis = _source(tables, measure, x)
    entries = _entries(rows, sweep)
    rows, swept = rows.assign(**entries), [*sweep, *entries]
    is_curve, keys, x = axis == "x", [*swept, *keys], x or axis
    if len(within := [key for key in entries if is_within(key, x)]) == 1:
        x = within[0]  # a mapping in which one entry varies
    if x not in (axes := ["x"] if is_curve else [key for key in keys if key != "scenario"]):
        raise SettingsError(f"x is {x!r}. Allowed for {measure}: {', '.join(axes)}.")
    if relative and "loss" not in keys:
        raise SettingsError("relative is True. Allowed in a course: False; plot relative_rate.")
    if relative:
        require_baseline(tables, rows, measure)
        means = change_table(rows, measure, True, [key for key in keys if key not in GRID_POINT])
    else:
        means = mean_table(rows, measure, keys)
        if baseline_of(measure) in rows and any(
            variant.damage.kind == "neurons" for variant in variants_in(tables)
        ):
            means["intact"] = mean_table(rows, baseline_of(measure), keys).value
    if means.empty and relative:
        raise SettingsError("relative is True, but the study has no loss above 0. Allowed: False.")
    if means.empty:
        raise SettingsError(f"measure is {measure!r}, but no course counts. See course_onset.")
    every, means = means, _selected(means, keys, fixed)
    # A list's names stand for all its keys, and a mapping's entries for the mapping.
    implied = [key for key in swept if any(entry.startswith(f"{key}.") for entry in entries)]
    if NAME in sweep:
        implied = [key for key in swept if key != NAME]
    _require_one_value(means, x, [key for key in keys if key not in implied])
    if is_curve and not relative and means.loss.any():
        place = means[[key for key in keys if key not in ("loss", "scenario", "x")]]
        intact = every[every.loss == 0].merge(place.drop_duplicates()).drop_duplicates("x")
        means = pd.concat([intact.assign(scenario=INTACT), means])
    if ax is None:
        from matplotlib import pyplot  # only here, as it opens windows

        _, ax = pyplot.subplots(layout="constrained")
    units = UNITS | tables.recipe.point.get("units", {})
    unit = units.get(measure, "spikes/s" if measure.startswith("rate_") else "")
    if is_curve:
        draw_curves(ax, means, measure)
    else:
        draw_lines(ax, means, x)
    ax.set_xlabel(style.as_text(rows.x_label.iloc[0]) if is_curve else _label(x, tables))
    ax.set_ylabel(style.measure_label(measure, "relative change" if relative else unit))
    look: dict[str, Any] = {"fontsize": "small", "title_fontsize": "small", "frameon": False}
    title = "Means with 95 % intervals"
    ax.legend(title=title, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, **look)
    return ax


def _entries(rows: pd.DataFrame, sweep: Mapping[str, Any]) -> dict[str, pd.Series]:
    """Return a column for each entry that varies in a swept mapping, by its dotted key."""
    columns, every = {}, list(zip(combinations(sweep), swept_values(sweep), strict=True))
    for entry in dict.fromkeys(key for _, values in every for key in values if key not in sweep):
        owner = next(key for key in sweep if is_within(entry, key))
        cells = {spelled(whole[owner]): values.get(entry) for whole, values in every}
        columns[entry] = rows[owner].map(cells)
    return columns


def _source(
    tables: StoredTables, measure: str, x: str | None
) -> tuple[pd.DataFrame, list[str], str]:
    """Return the rows of the first table with the measure and `x`, its keys, and its usual axis."""
    known: list[str] = []
    on_grids = [experiment for experiment in EXPERIMENTS if "scenario" in experiment.keys]
    fitting = [experiment for experiment in on_grids if x in experiment.keys] or on_grids
    # An outdated table is passed over, unless it is the only one that fits.
    usable = {*tables.names()} if len(fitting) == 1 else {*tables.current()}
    for experiment in (experiment for experiment in fitting if experiment.table in usable):
        rows, labels = tables.read(experiment.table), ["realization", *experiment.keys, *KEYS]
        known += [column for column in rows.select_dtypes("number") if column not in labels]
        if measure in known:
            recipe = read_recipe(tables.path(experiment.table))
            swept = list(recipe.settings.get("sweep", {}))
            rows = experiment.counted(parse_settings(recipe.settings), rows, swept)
            return rows, [*experiment.keys], experiment.axis
    if "curves" in tables.names() and STEADY in fitting:
        rows = tables.read("curves")
        if measure in (known := known + list(rows.measure.unique())):
            rows = rows[rows.measure == measure]
            return rows.assign(**{measure: rows.y}), [*GRID_POINT, "x"], "x"
    none = f"none, as the study has no table with {x or 'loss'}"
    raise SettingsError(
        f"measure is {measure!r}. Allowed: {', '.join(dict.fromkeys(known)) or none}."
    )


def _selected(means: pd.DataFrame, keys: list[str], fixed: Fixed) -> pd.DataFrame:
    """Return the rows that have the given value, or one of the given values, in each column."""
    for key, given in fixed.items():
        if key not in keys:
            raise SettingsError(f"{key} is no key of this plot. Allowed: {', '.join(keys)}.")
        present = means[key].map(_spelling)
        is_several = np.ndim(given) and _spelling(given) not in set(present)
        wanted = [_spelling(value) for value in (given if is_several else [given])]
        if absent := [text for text in wanted or ["empty"] if text not in set(present)]:
            raise SettingsError(f"{key} is {absent[0]}. Allowed: {', '.join(present.unique())}.")
        means = means[present.isin(wanted)]
    return means


def _require_one_value(means: pd.DataFrame, x: str, keys: list[str]) -> None:
    """Raise an error if a point of the plot would stand for several values of some key."""
    counts = means.groupby([x, "scenario"], dropna=False)[keys].nunique(dropna=False).max()
    choices = {key: means[key].map(_spelling).unique() for key in keys if counts[key] > 1}
    if choices:
        lists = "; ".join(f"{key}: {', '.join(values[:12])}" for key, values in choices.items())
        raise SettingsError(
            f"This plot would average over {' and '.join(choices)}. Allowed: one value for each, "
            f"as in loss=0.3 or **{{'network.g': 5}}. The study has {lists}."
        )


def _spelling(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return "null" if np.isnan(value) else spelled(round(float(value), 9))
    return spelled(value)


def _label(key: str, tables: StoredTables) -> str:
    if key == "loss":
        return f"{style.loss_word(parse_settings(tables.recipe.settings)).capitalize()} (fraction)"
    return _AXES.get(key) or style.measure_label(key, KEYS[key].unit if key in KEYS else "")
