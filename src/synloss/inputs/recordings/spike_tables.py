"""Reads a table with a row for each spike: its `unit`, its `time`, and perhaps the unit's labels.

A row without a time stands for a silent unit.
"""

import re
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from synloss.errors import SettingsError
from synloss.inputs.recordings.recording import (
    QUALITY_COLUMNS,
    TYPE_COLUMNS,
    Floats,
    Recording,
    label_of,
    name_and_seconds,
    refuse_too_many,
)
from synloss.inputs.tables import NO_NUMBER, named_columns, optional_numbers, require, table_pieces

_HEADER = "names the columns unit and time"
_PLACES = ("probe", "shank", "tetrode", "tt", "electrode_group")  # each may number units anew
_UNCLEAR = ("channel", "electrode", "session", "animal")  # and on these, or else they may not
_ABOUT_UNITS = (*_PLACES, "unit", *TYPE_COLUMNS, *QUALITY_COLUMNS, *_UNCLEAR)


def read_spike_table(source: Path | pd.DataFrame) -> Recording:
    """Return the recording in a CSV or Parquet file, or in a frame."""
    times, units, timeless, trials, count = [], [], [], [], 0
    numbers: dict[str, int] = {}  # by a unit's name
    labels: list[dict[str, str]] = []
    is_frame = isinstance(source, pd.DataFrame)
    for piece in [source] if is_frame else table_pieces(source, _is_header, _HEADER):
        time, about, unused = _columns(piece)
        if "trial" in unused:
            trials.append(pd.Series(time).groupby(unused.trial.to_numpy()).agg(["min", "max"]))
        refuse_too_many(count := count + len(time))
        unit, has_time = _numbered(about, numbers, labels), ~np.isnan(time)
        times.append(time[has_time])
        units.append(unit[has_time])
        timeless.append(unit[~has_time])
    recording = Recording(np.concatenate(times), np.concatenate(units), [*numbers], labels)
    recording.is_table = True
    del times, units
    fires = np.bincount(recording.unit, minlength=len(labels)) > 0
    if count := fires[np.concatenate(timeless)].sum():
        recording.remarks.append(f"Rows of firing units that have no time are left out: {count:,}.")
    if names := ", ".join(unused):
        recording.remarks.append(
            f"Columns that are not used: {names}. If units are numbered anew in one, call it "
            "tetrode. If one marks the good units, call it quality."
        )
    if trials:
        _refuse_clocks_of_trials(pd.concat(trials))
    _refuse_notes([cells["unit"] for cells in labels], fires)
    recording.refuse_restarts(is_ordered=False)
    return recording


def _refuse_clocks_of_trials(ranges: pd.DataFrame) -> None:
    """Refuse trials whose times, from `min` to `max`, lie on top of each other."""
    trials = ranges.groupby(level=0).agg({"min": "min", "max": "max"})
    if (trials["max"] - trials["min"]).sum() > 1.5 * (trials["max"].max() - trials["min"].min()):
        raise SettingsError(
            "its trials overlap in time, as if each had its own clock. Allowed: one clock. Add "
            "each trial's start to its times."
        )


def _refuse_notes(units: list[str], fires: np.ndarray) -> None:
    """Refuse words among numbered units, as a note or NA would count as a further unit."""
    names = np.array(units, str)
    is_word = ~np.char.isdigit(names)
    is_stray = is_word & (~fires | np.isin(names, NO_NUMBER))
    if is_stray.any() and (is_stray == is_word).all() and fires[~is_word].any():
        raise SettingsError(
            f"it has a row with the unit {names[is_stray][0]}, while the units that fire have "
            "numbers. Allowed: a number for every unit. Put notes above the header."
        )


def _numbered(
    about: pd.DataFrame, numbers: dict[str, int], labels: list[dict[str, str]]
) -> np.ndarray:
    """Return the number of each row's unit. New units are added to `numbers` and `labels`."""
    codes = about.groupby([*about], sort=False, dropna=False, observed=True).ngroup().to_numpy()
    firsts = pd.Series(codes).drop_duplicates()
    rows, found = about.iloc[firsts.index].astype(object).map(label_of), np.empty(len(firsts), "i4")
    rows["unit"] = [unicodedata.normalize("NFKC", name) for name in rows.unit]
    # A name may be #3, but no spreadsheet's error such as #N/A.
    is_name = [re.fullmatch(r"(?s)[^#].*|#[\w.-]*\d\w*", name) is not None for name in rows.unit]
    require(is_name, rows.unit, "a name or a number.")
    for code, cells in zip(firsts, rows.to_dict("records"), strict=True):
        name = " of ".join([cells["unit"], *(f"{at} {cells[at]}" for at in _PLACES if at in cells)])
        found[code] = numbers.setdefault(name, len(numbers))
        if len(labels) < len(numbers):
            labels.append({})
        for column, label in cells.items():
            if label and (known := labels[found[code]].setdefault(column, label)) != label:
                raise SettingsError(
                    f"unit {name} has {known} and {label} as {column}. Allowed: one. If those are "
                    "two units, give them two names. If it is one, mend or delete that column."
                )
    return found[codes]


def _plain(header: str) -> str:
    return re.sub(r"_(id|number)$", "", name_and_seconds(header)[0])


def _is_header(names: list[str], _: str) -> bool:
    return {"unit", "time"} <= {*map(_plain, names)}


def _columns(table: pd.DataFrame) -> tuple[Floats, pd.DataFrame, pd.DataFrame]:
    """Return the times in s or NaN, the columns that describe the units, and all others."""
    seconds = dict(map(name_and_seconds, [*table.index.names, *table]))
    table = named_columns(table, ("time", *_ABOUT_UNITS))
    names = [*map(_plain, table)]
    table = table.set_axis(names, axis=1)
    used = [name for name in names if name in ("time", *_ABOUT_UNITS)]
    if len(set(used)) < len(used) or not {"unit", "time"} <= set(used):
        raise SettingsError(
            f"its columns are {', '.join(names)}. Allowed: unit, time in s, and optionally type, "
            "each once."
        )
    time = optional_numbers(table.time) * seconds["time"]
    unused = table.loc[:, ~table.columns.duplicated()].drop(columns=used)
    return time, table[used].drop(columns="time"), unused
