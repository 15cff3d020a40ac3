"""A recording as a value, whatever file it came from."""

import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from synloss.errors import SettingsError

Floats = NDArray[np.float64]
# Of each list, the first column that has a label for a unit counts.
TYPE_COLUMNS = ("type", "cell_type", "population")
QUALITY_COLUMNS = ("quality", "group", "kslabel")  # a person's labels, and then Kilosort's
_QUALITIES = {
    **dict.fromkeys(["good", "single", "singleunit", "su", "sua"], "good"),
    **dict.fromkeys(["mua", "multi", "multiunit", "mu"], "multi-unit"),
    **dict.fromkeys(["noise", "artifact", "artefact", "bad"], "noise"),
}
_SECONDS_IN = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "min": 60, "minutes": 60, "h": 3600}
MOST_SPIKES = 100_000_000


@dataclass
class Recording:
    """Times are in s, and a *unit* is one recorded neuron. Units are numbered from 0."""

    time: Floats  # of each spike, in the file's order
    unit: NDArray[np.int32]  # of each spike
    names: list[str]  # by unit: what the file calls it
    labels: list[dict[str, str]]  # by unit: its cells in the columns of type and of quality
    spans: Floats | None = None  # rows of (start, stop) in which it recorded, if the file says
    span_units: NDArray[np.int32] | None = None  # by row of `spans`, if each unit has its own
    gaps: Floats = field(default_factory=lambda: np.empty((0, 2)))  # rows of invalid time
    epochs: dict[str, Floats] = field(default_factory=dict)  # rows of (start, stop) by tag
    is_table: bool = False
    remarks: list[str] = field(default_factory=list)  # sentences that the user should see

    def types(self) -> list[str]:
        """Return each unit's type as the file spells it, or ""."""
        return [next(filter(None, map(cells.get, TYPE_COLUMNS)), "") for cells in self.labels]

    def refuse_restarts(self, is_ordered: bool) -> None:
        """Raise a SettingsError if a unit's clock starts again, as where sessions were joined.

        Unless the format `is_ordered`, times that often run backwards are merely unsorted.
        """
        if (self.time[1:] >= self.time[:-1]).all():
            return
        order = np.argsort(self.unit, kind="stable")
        time, unit = self.time[order], self.unit[order]
        is_step = unit[1:] == unit[:-1]
        back = np.flatnonzero(is_step & (time[1:] < time[:-1]))
        if len(back) and (is_ordered or len(back) < 0.1 * is_step.sum()):
            raise SettingsError(
                f"the times of unit {self.names[unit[back[0]]]} run backwards, from "
                f"{time[back[0]]:g} to {time[back[0] + 1]:g} s. Allowed: one clock. Give each "
                "session a file of its own. If these are two units, as on two tetrodes, give them "
                "two names. Sort the times only if neither is the cause."
            )


def quality_of(cells: dict[str, str]) -> str:
    """Return good, multi-unit or noise for a unit with these labels, or "" if it is unsorted."""
    words = (re.sub(r"[\W_]", "", cells.get(column, "").lower()) for column in QUALITY_COLUMNS)
    return next(filter(None, map(_QUALITIES.get, words)), "")


def refuse_too_many(spikes: int) -> None:
    if spikes > MOST_SPIKES:
        raise SettingsError(f"it has over {MOST_SPIKES:,} spikes. Allowed: at most that. Split it.")


def label_of(value: object) -> str:
    """Return a cell as text, or "" if it is empty. Words such as NA stay, and 1.0 is 1."""
    if pd.isna(value) is True:
        return ""
    text = (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
    return re.sub(r"^(-?\d+)\.0$", r"\1", unicodedata.normalize("NFC", text))


def name_and_seconds(header: object) -> tuple[str, float]:
    """Return a column's plain name, and its unit of time in s: "Start (min)" gives start and 60."""
    text = unicodedata.normalize("NFKC", str(header)).lower()
    plain = re.sub(r"[\s_()\[\]-]+", "_", text).strip("#_")
    name, _, unit = plain.rpartition("_")
    return (name, _SECONDS_IN[unit]) if name and unit in _SECONDS_IN else (plain, 1)
