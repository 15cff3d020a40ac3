"""The comparison with recordings: what it needs of a study, and how its result is put in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from synloss.experiments.record import WORDS, Rows
from synloss.inputs.recordings.measure_names import RATE_COLUMNS
from synloss.markdown import joined
from synloss.measures.built_in import group_columns
from synloss.measures.signals import SIGNALS
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.model import spelled
from synloss.settings.sweeps import NAME, variants_of

_ONE_CIRCUIT = "This tests one simulated circuit. It neither proves a disease nor rules one out."
NO_EEG = (
    "The model's field potential is no EEG. It may change in the same direction as yours and by "
    "another amount, so a verdict that rests on it is weak."
)
_MOST_NAMED = 12


def needs_of_comparison(settings: Settings, measures: Sequence[str] | None) -> Iterator[str]:
    """Yield what a study would have to add, for its runs to have these measures."""
    if not any(settings.losses):
        yield "losses has only 0. Allowed with recordings: some loss above 0 to compare them with."
    for name in measures or ():
        owner = next((key for key, measure in SIGNALS.items() if name in measure.columns), "")
        start = f"recordings.measures has {name}, which the study"
        if owner and owner not in settings.analysis.measures:
            yield f"{start} does not measure. Add {owner} to analysis.measures, and run it again."
            continue
        for variant in variants_of(settings):
            rates = [*RATE_COLUMNS.values(), *group_columns(circuit_of(variant)).values()]
            if reason := owner and SIGNALS[owner].obstacle(variant):
                yield f"{start} cannot give, as {reason}."
            elif name.startswith("rate") and name not in rates:
                yield f"{start} lacks. Allowed: {', '.join(rates)}, or a network.circuit with it."


def sentences(candidates: Rows) -> Iterator[str]:
    """Yield for each condition which candidates reproduce it. They name no winner of several."""
    has_weights = len({row["weight"] for row in candidates}) > 1
    for condition in dict.fromkeys(row["condition"] for row in candidates):
        rows = [row for row in candidates if row["condition"] == condition]
        fitting = [row for row in rows if row["compatible"]]
        undecided = [row for row in rows if row["undecided"]]
        start = f"Recordings of {condition}{', paired by animal' if rows[0]['paired'] else ''}:"
        if not rows[0]["differs"]:
            yield (
                f"{start} in all measures together, the groups do not differ beyond chance. So "
                "the intact network is compatible, and so is every candidate at a small loss. More "
                "animals, or fewer measures, may show a change."
            )
            continue
        if fitting:
            named = [f"{_name(row, has_weights)} ({row['effect']})" for row in fitting]
            if more := named[_MOST_NAMED:]:
                named[_MOST_NAMED:] = [f"{len(more)} more"]
            count = f"{len(fitting)} of {len(rows)} candidates {'are' if fitting[1:] else 'is'}"
            yield f"{start} {count} compatible: {'; '.join(named)}."
            if fitting[1:]:
                yield "These cannot be told apart."
        elif undecided:
            yield f"{start} no candidate is shown to reproduce the change."
        else:
            yield f"{start} none fits. No candidate reproduces the change at any loss of the grid."
        if undecided:
            which = _names(undecided, has_weights)
            yield f"For {which} it is undecided, as the networks disagree. Add realizations."
        if at_end := [row for row in fitting or rows if 0 < row["loss"] == row["largest_loss"]]:
            which = _names(at_end, has_weights)
            yield f"For {which}, the best loss is at the grid's end. A greater one may fit better."
    yield _ONE_CIRCUIT


def warnings_in(recordings: Rows) -> list[str]:
    """Return the notes on the user's table, and then the remarks on each file."""
    notes = [f"The table of recordings: {row['notes']}" for row in recordings if row["notes"]]
    remarks = [f"{row['file']}: {row['remarks']}" for row in recordings if row["remarks"]]
    return list(dict.fromkeys(notes + remarks))


def _names(rows: Rows, has_weights: bool) -> str:
    names = [_name(row, has_weights) for row in rows]
    return joined(names) if len(names) <= 3 else f"{len(names)} candidates"


def _name(row: Mapping[str, Any], has_weights: bool) -> str:
    """Return a candidate in words, such as "PV to E lost without homeostasis"."""
    swept = [*row][1 : [*row].index("weight")]  # these columns follow the condition
    words = [row[NAME]] if NAME in row else [f"{key} {spelled(row[key])}" for key in swept]
    words = [*(words or ["the damage"]), *([f"J = {row['weight']:g} mV"] if has_weights else [])]
    return f"{', '.join(words)} {WORDS[row['scenario']]}"
