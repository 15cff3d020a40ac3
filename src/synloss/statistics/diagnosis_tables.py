"""The tables of a diagnosis, from an atlas and a table `recordings` that was measured like it."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import SettingsError
from synloss.experiments.atlas.value import Atlas
from synloss.inputs.recordings.animals import who
from synloss.inputs.recordings.measure_names import NO_PROBE
from synloss.markdown import joined
from synloss.settings.names import FEWEST_DISEASES, KINDS, ON_PROJECTIONS, Factors, ends_of
from synloss.statistics.candidates import has_changed, reach_of
from synloss.statistics.diagnosis import Diseases, Weighing
from synloss.statistics.recorded import Reading, by_animal, change_in, measures_in

_NEAR = 0.9  # of the weight; the diseases that hold it are marked in the figure


class DiagnosisTables:
    """Each public property is the table of that name, which docs/outputs.md describes."""

    def __init__(self, atlas: Atlas, recordings: pd.DataFrame, control: str) -> None:
        self.atlas, self.control, self._diseases = atlas, control, Diseases(atlas)
        self.recordings = recordings.assign(probe=_as_the_atlas_spells(recordings.probe, atlas))
        self._weighings, self._notes = {}, {}
        for condition in recordings.condition[recordings.condition != control].unique():
            readings, self._notes[condition] = self._readings(condition)
            change = change_in(self.recordings, control, condition, readings)
            self._weighings[condition] = Weighing(self._diseases, readings, change)
        self.fits = {condition: one.fits() for condition, one in self._weighings.items()}
        self.changes = {condition: one.recorded for condition, one in self._weighings.items()}
        self._differs = {name: has_changed(change) for name, change in self.changes.items()}

    @cached_property
    def diagnosis(self) -> pd.DataFrame:
        parts = []
        for condition, weighing in self._weighings.items():
            recorded, reach = weighing.recorded, reach_of(weighing.recorded)
            part = pd.DataFrame(
                {"condition": condition, **reading._asdict(), **self._levels(reading)}
                for reading in weighing.readings
            )
            part["change"] = recorded.change
            part["low"], part["high"] = recorded.change - reach, recorded.change + reach
            part["differs"], part["fits"] = self._differs[condition], self.fits[condition]
            part["matched"] = [*map(weighing.matched, weighing.readings)]
            part["freedom"], part["widening"] = recorded.freedom, weighing.widening
            part["diseases"], part["notes"] = weighing.is_usable.sum(), self._notes[condition]
            parts.append(part)
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def causes(self) -> pd.DataFrame:
        return self._table(
            {"condition": condition, **row, **_effect(self.atlas.causes[row["cause"]], row)}
            for condition, weighing in self._weighings.items()
            for row in sorted(weighing.causes(), key=lambda row: -row["probability"])
        )

    @cached_property
    def next_measures(self) -> pd.DataFrame:
        table = self._table(
            {"condition": condition, **reading._asdict(), "gain": gain}
            for condition, weighing in self._weighings.items()
            for reading, gain in sorted(weighing.gains().items(), key=lambda item: -item[1])
        )
        return table.reindex(columns=["condition", *Reading._fields, "gain", "fits", "differs"])

    @cached_property
    def predictions(self) -> pd.DataFrame:
        return self._table(
            {"condition": condition, **reading._asdict(), **weighing.prediction(reading)}
            for condition, weighing in self._weighings.items()
            for reading in self._diseases.readings
        )

    @cached_property
    def diagnosis_points(self) -> pd.DataFrame:
        """The change of each disease, and of each animal from the controls or from itself."""
        has = self._diseases.sizes > 0
        causes = has.idxmax(axis=1).where(has.sum(axis=1) == 1, "").to_numpy()
        parts = []
        for condition, weighing in self._weighings.items():
            order = np.argsort(-weighing.weights)
            near = np.empty(len(order), bool)
            near[order] = np.cumsum(weighing.weights[order]) - weighing.weights[order] < _NEAR
            near &= weighing.is_usable.sum() > FEWEST_DISEASES  # else all have the same weight
            for number, reading in enumerate(weighing.readings):
                names = {"condition": condition, **reading._asdict()}
                changes = self._diseases.changes[reading]
                points = {"kind": "disease", "cause": causes, "change": changes, "near": near}
                parts.append(pd.DataFrame(names | points)[weighing.is_usable])
                for kind, animals in self._animals(condition).items():
                    points = {"kind": kind, "cause": "", "change": animals[number], "near": False}
                    parts.append(pd.DataFrame(names | points))
        return pd.concat(parts, ignore_index=True)

    def _table(self, rows: Iterable[dict[str, Any]]) -> pd.DataFrame:
        """Every row says if anything fits and if the groups differ, or it could mislead."""
        return pd.DataFrame(
            row | {"fits": self.fits[row["condition"]], "differs": self._differs[row["condition"]]}
            for row in rows
        )

    def _readings(self, condition: str) -> tuple[list[Reading], str]:
        """Return what the atlas and all animals of two conditions have, and a note on the rest."""
        measures, notes = measures_in(self.recordings), []
        known = [name for name in measures if (name, NO_PROBE) in self._diseases.readings]
        if lacking := [name for name in measures if name not in known]:
            notes.append(f"The atlas lacks {joined(lacking)}.")
        if not known:
            allowed = dict.fromkeys(reading.measure for reading in self._diseases.readings)
            raise SettingsError(f"{notes[0]} Allowed: {', '.join(allowed)}, or another atlas.")
        rows = self.recordings[self.recordings.condition.isin([self.control, condition])]
        rows = rows.dropna(how="all", subset=measures)
        counts = rows.groupby(["condition", "animal", "probe"])[known].count()
        has = counts.unstack("probe", fill_value=0) > 0
        under = [Reading(m, p) for p in rows.probe.unique() for m in known if p != NO_PROBE]
        if partly := [str(one) for one in under if has[one].any() and not has[one].all()]:
            notes.append(f"We leave out {joined(partly)}, which some of these animals lack.")
        readings = [*map(Reading, known), *(one for one in under if has[one].all())]
        notes += [*self._outliers(self.control, readings), *self._outliers(condition, readings)]
        return readings, " ".join(notes)

    def _outliers(self, condition: str, readings: list[Reading]) -> Iterator[str]:
        """Yield a caution for each rate in which an animal is ten times off its group's median."""
        values = by_animal(self.recordings, condition, readings)
        for number, reading in enumerate(readings):
            gaps = (values[number] - values[number].median()).abs()
            if reading.measure.startswith("rate") and gaps.max() > np.log(10):
                yield (
                    f"Caution: {reading} of {who(gaps.idxmax(), condition)} differs from the "
                    f"group's median by a factor of {np.exp(gaps.max()):.0f}. Check that value."
                )

    def _levels(self, reading: Reading) -> dict[str, float]:
        """Return the controls' mean rate, and the range of the healthy circuits' rates.

        Under a probe these are responses: the rate with it over that without.
        """
        levels, unprobed = [np.nan] * 3, Reading(reading.measure)
        if reading.measure.startswith("rate"):
            healthy, readings = self._diseases.healthy[reading], [reading]
            if reading != unprobed:
                healthy, readings = healthy - self._diseases.healthy[unprobed], [reading, unprobed]
            controls = by_animal(self.recordings, self.control, readings)[0]
            levels = [*np.exp([controls.mean(), np.nanmin(healthy), np.nanmax(healthy)])]
        return dict(zip(["control_rate", "healthy_low", "healthy_high"], levels, strict=True))

    def _animals(self, condition: str) -> dict[str, pd.DataFrame]:
        """Return the single animals' changes by kind, with a column for each reading."""
        weighing = self._weighings[condition]
        if "n" in self.recordings:
            return {}
        healthy = by_animal(self.recordings, self.control, weighing.readings)
        sick = by_animal(self.recordings, condition, weighing.readings)
        if weighing.recorded.paired:
            return {"animal": (sick - healthy).dropna()}
        return {"control": healthy - healthy.mean(), "animal": sick - healthy.mean()}


def _as_the_atlas_spells(probes: pd.Series, atlas: Atlas) -> pd.Series:
    names = {" ".join(name.casefold().split()): name for name in (NO_PROBE, *atlas.probes)}
    spelled = probes.str.casefold().str.split().str.join(" ").map(names)
    if len(unknown := probes[spelled.isna()]):
        raise SettingsError(
            f"The recordings have the probe {unknown.iloc[0]}, which the atlas lacks. Allowed: "
            f"{', '.join(names.values())}, or another atlas."
        )
    return spelled


def _effect(full: Factors, sizes: dict[str, Any]) -> dict[str, str]:
    """Return a cause's size in its own units, and its range: "threshold of E × 0.91"."""
    effects, ranges = [], []
    if np.isnan(sizes["size"]):  # no disease has this cause
        return {"effect": "", "effect_range": ""}
    for what, places in full.items():
        for where, factor in places.items():
            size, *ends = (1 + sizes[key] * (factor - 1) for key in ("size", "low", "high"))
            place = " to ".join(ends_of(where)) if what in ON_PROJECTIONS else where
            effects.append(f"{KINDS[what]} {place} × {size:.2f}")
            ranges.append(f"{min(ends):.2f} to {max(ends):.2f}")
    return {"effect": ", ".join(effects), "effect_range": ", ".join(ranges)}
