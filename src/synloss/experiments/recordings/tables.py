"""The table `recordings`: the measures of each recording, or of each published group."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from synloss.errors import SettingsError
from synloss.inputs.recordings.animals import Entry, check_sizes, who
from synloss.inputs.recordings.measure_names import (
    READY_ONLY,
    group_behind,
    is_measure,
    rate_column,
)
from synloss.markdown import joined

Groups = Mapping[str, Sequence[str]]  # by a group of neurons: its populations
HOW_MEASURED = ["selection", "types", "epoch", "windows", "window", "left_out"]
_NO_FILE = dict.fromkeys(["file", "remarks", "selection", "types", "epoch"], "")
_FEW_SPIKES = 20  # in a window; with fewer, the CV of a Poisson unit is over 7 % too low


def recordings_table(
    entries: Sequence[Entry],
    measured: Mapping[str, Mapping[str, Any]],
    control: str,
    measures: Sequence[str] | None,
    groups: Groups,
) -> pd.DataFrame:
    """Return a row for each entry, with a column for each measure that is to be compared.

    `measured` has the results of the files, by name. A number in the user's table takes the place
    of the file's. Without `measures`, they are the rates of those `groups` that all animals have.
    """
    names = [*(measures or ()), *map(rate_column, groups)]
    spelled = {f"{name}{end}".lower(): name + end for name in names for end in ("", "_sem")}
    rows, kept, skipped = [], [], []
    for entry in entries:
        row: dict[str, Any] = {"animal": entry.animal, "condition": entry.condition, **_NO_FILE}
        row["probe"] = entry.probe
        if entry.excerpt:
            row |= {"file": entry.excerpt.file, **measured[entry.excerpt.name]}
        row |= {spelled.get(name, name): value for name, value in entry.ready.items()}
        if row.get("windows"):
            from_file = [name for name in measures or () if name.lower() not in entry.ready]
            row["remarks"] = checked_remarks(row, from_file, row["file"])
        if entry.ready or row["windows"]:
            kept.append(entry)
        else:
            row["remarks"] += " So it is skipped."
            skipped.append(f" {row['file']}: {row['remarks']}")
        rows.append(row)
    table = pd.DataFrame(rows)
    compared, notes = (measures, []) if measures else _default_measures(table, groups)
    try:
        check_sizes(kept, control, len(compared))
    except SettingsError as error:
        raise SettingsError(f"In the table of recordings, {error}{''.join(skipped[:1])}") from None
    numeric = [*compared, *(["n", *(f"{name}_sem" for name in compared)] if "n" in table else [])]
    first = ["animal", "condition", "probe", "units", "duration"]
    table = table.reindex(columns=[*first, *numeric, "file", "remarks", *HOW_MEASURED])
    table["notes"] = [" ".join([*notes, *_notes(kept, control)]), *[""] * (len(table) - 1)]
    return table.astype(dict.fromkeys(numeric, float) | {"units": "Int64", "windows": "Int64"})


def checked_remarks(file: Mapping[str, Any], measures: Sequence[str], source: str) -> str:
    """Return the remarks on a measured file, or raise a SettingsError if it lacks a measure."""
    if missing := [name for name in measures if name not in file and name not in READY_ONLY]:
        found = f"the labels {file['labels']}" if file["labels"] else "no labels"
        raise SettingsError(
            f"{source}: {missing[0]} needs units of the type {group_behind(missing[0])}, but it "
            f"has {found}. Allowed: other recordings.measures, or "
            "recordings.types that names the group of each label."
        )
    if "cv" not in measures or not 0 < (count := file["spikes_per_window"] or 0) < _FEW_SPIKES:
        return str(file["remarks"])
    return (
        f"{file['remarks']} Its units have about {count:.0f} spikes in a window, so few that cv "
        "follows their rate. Compare lv instead."
    ).strip()


def _default_measures(table: pd.DataFrame, groups: Groups) -> tuple[list[str], list[str]]:
    """Return the rate of each group that all animals have, or else `rate`, and a note on others."""
    rates = [name for name in table if name.startswith("rate") and is_measure(name)]
    has = table.dropna(how="all", subset=rates).groupby(["condition", "animal"])[rates].count() > 0
    found = [name for name in sorted(groups) if has.all().get(rate_column(name))]
    left = [name for name in rates if name not in map(rate_column, ["all", *found])]
    for group in sorted(found, key=lambda name: (-len(groups[name]), name in ("E", "I"))):
        others = {part for other in found if other != group for part in groups[other]}
        if set(groups[group]) <= others:  # its rate follows from theirs
            found.remove(group)
    if rates and not (found or has.all().get("rate")):
        allowed = ", ".join(map(rate_column, ["all", *groups]))
        raise SettingsError(f"The animals have no rate in common. Allowed: any of {allowed}.")
    notes = []
    for name in left:
        if has[name].all():
            hint = "recordings.types can name the group of a label."
            notes.append(f"{name} is left out, as the simulated circuit lacks it. {hint}")
        else:
            condition, animal = has[name].idxmin()
            notes.append(f"{name} is left out for all, as {who(animal, condition)} lacks it.")
    return [*map(rate_column, found or ["all"])], notes


def _notes(entries: Sequence[Entry], control: str) -> Iterator[str]:
    """Yield a sentence on each part of the user's table that the comparison does not use."""
    owners = [who(entry.animal, entry.condition) for entry in entries]
    probes = [entry.probe for entry in entries]
    if len((unused := pd.DataFrame([entry.unused for entry in entries], owners)).columns):
        yield f"Columns that are not used: {joined(unused)}."
    if measures := [*filter(is_measure, unused)]:
        yield f"To compare {joined(measures)} too, list all that you want in recordings.measures."
    for column, counts in unused.groupby([owners, probes], sort=False).nunique().items():
        if counts.max() > 1:
            yield (
                f"Rows that differ in {column} are averaged, as for {counts.idxmax()[0]}. To keep "
                "them apart, give them two conditions."
            )
    healthy = {entry.animal for entry in entries if entry.condition == control}
    for condition in dict.fromkeys(entry.condition for entry in entries):
        own = {entry.animal for entry in entries if entry.condition == condition}
        if own & healthy and (single := sorted(own ^ healthy)):
            yield f"{condition} is compared in pairs, without the animals {joined(single)}."
