"""The paragraphs of the methods on a lab's recordings, and on their comparison with the study."""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from synloss.inputs.recordings.measure_names import NOT_LOGARITHMIC
from synloss.markdown import as_text, joined, marked
from synloss.statistics.recorded import RecordedChange, changes_in, measures_in

_TEST = (
    "A candidate is one combination, J and scenario. Its change m is the mean paired change from "
    "the intact network, linear between the losses of the grid. With p measures, a loss fits if "
    "(Δ − m)ᵀΣ⁻¹(Δ − m) is below Hotelling's bound, p·ν/(ν − p + 1) times the 95 % point of "
    "F(p, ν − p + 1). Here ν is at most the least of the single measures' own, or p if that is "
    "more, and the diagonal of Σ also has the squared errors of m (half its 95 % interval, over "
    "1.96). A candidate is compatible if a loss fits with these errors cut to those of Δ, and "
    "undecided if one fits only with the whole errors. This tests one simulated circuit: it "
    "neither proves a disease nor rules one out."
)


def paragraphs(recordings: pd.DataFrame, control: str) -> str:
    """Return the text for the table `recordings`, and for the test of the candidates."""
    if "notes" not in recordings:  # stored by release 1.3, whose test was another
        return marked(
            f"{_groups(recordings)} Hotelling's test at 5 % took the groups' pooled covariance."
        )
    return f"{marked(described(recordings, control, changes_in(recordings, control)))}\n\n{_TEST}"


def _groups(recordings: pd.DataFrame, probes: Sequence[str] = ()) -> str:
    measures = measures_in(recordings)
    rows = recordings.dropna(how="all", subset=measures)
    by_condition = rows.groupby("condition", sort=False)
    sizes = by_condition.n.first() if "n" in rows else by_condition.animal.nunique()
    groups = joined(f"{size:.0f} animals in {as_text(name)}" for name, size in sizes.items())
    named = as_text(
        joined(m if m in NOT_LOGARITHMIC else f"the logarithm of {m}" for m in measures)
    )
    responses = f", and the responses to {joined(map(as_text, probes))}" if probes else ""
    return f"**Recordings.** We compared {named}{responses}, in {groups}."


def described(
    recordings: pd.DataFrame,
    control: str,
    changes: Mapping[str, RecordedChange],
    probes: Sequence[str] = (),
) -> str:
    """Return the paragraph on the animals, on how they were measured, and on their `changes`."""
    rows = recordings.dropna(how="all", subset=measures_in(recordings))
    parts = [_groups(recordings, probes)]
    if "n" in rows:
        parts.append(
            "These are published means. The logarithm of one has the standard error SEM/mean, and "
            "the measures count as independent."
        )
    else:
        parts += _files(rows[rows.windows > 0], len(recordings) - len(rows))
        parts.append(
            f"An animal has the mean over its recordings ({len(rows)} in all), weighted by their "
            "observed time where that is known."
        )
    for condition, change in changes.items():
        how = "S₁/n₁ + S₂/n₂, and by Krishnamoorthy and Yu (2004)"
        if change.paired:
            how = f"S/n of the differences within {change.freedom + 1:.0f} paired animals, "
            how += "which were in both, and"
        parts.append(
            f"The change Δ from {as_text(control)} to {as_text(condition)} has the covariance "
            f"Σ = {how} ν = {change.freedom:.3g} degrees of freedom."
        )
    parts += [as_text(note) for note in recordings.notes if note]
    return " ".join(parts)


def _files(files: pd.DataFrame, skipped: int) -> list[str]:
    """Return the sentences on the recordings that came as spikes."""
    if not len(files):
        return []
    types: Counter[str] = Counter()
    for part in filter(None, ", ".join(files.types).split(", ")):
        count, _, label = part.partition(" ")
        types[label] += int(count)
    typed = joined(f"{count:,} {as_text(label)}" for label, count in types.items())
    typed = f"labelled {typed}" if typed else "without types"
    rules = files.selection.value_counts(sort=False)
    taken = joined(f"{rule} (in {n})" if len(rules) > 1 else rule for rule, n in rules.items())
    parts = [
        f"There were {len(files)} recordings of spikes. Of their units we took {taken}: "
        f"{files.units.sum():,} units, at least {files.units.min()} in each, {typed}.",
        f"Their {files.duration.sum():,.0f} s gave {files.windows.sum():,} windows of "
        f"{files.window.max():g} s, which were measured as the runs were, and averaged. "
        "Rates also count the time after the last whole window of a stretch.",
    ]
    if epochs := [as_text(tag) for tag in files.epoch.unique() if tag]:
        count = (files.epoch != "").sum()
        parts.append(f"In {count} of them we took only epochs of {joined(epochs)}.")
    if left_out := files.left_out.sum():
        parts.append(
            f"We left out {left_out:,.0f} s as not recorded: silences of all units that lasted at "
            "least 10 s, and would have held 100 spikes."
        )
    if skipped:
        parts.append(f"We skipped recordings that were shorter than a window ({skipped}).")
    return parts
