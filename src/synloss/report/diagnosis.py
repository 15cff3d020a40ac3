"""A diagnosis in plain words, from the rows of its tables."""

from collections.abc import Iterator, Mapping
from math import exp

from synloss.experiments.record import Row, Rows
from synloss.experiments.recordings.record import NO_EEG
from synloss.inputs.recordings.measure_names import (
    NO_PROBE,
    NOT_LOGARITHMIC,
    READY_ONLY,
    group_behind,
)
from synloss.markdown import joined
from synloss.settings.names import FEWEST_DISEASES

DIAGNOSIS_TABLES = ("diagnosis", "causes", "next_measures", "predictions")
LIKELY, UNLIKELY = 0.8, 0.05  # the probabilities beyond which a cause is called so
NO_DIFFERENCE = "The groups do not differ beyond chance"
NONE_FITS = "None of the atlas's diseases fits"
_ASSUMED = (
    "A prior is a cause's probability before your data, and ranges hold 90 %. All of this assumes "
    "that the atlas has the true causes, and circuits like your tissue. It is evidence, not proof."
)
_FEW_DISEASES = 500
_MOST_NEXT = 3


def answer(tables: Mapping[str, Rows]) -> Iterator[str]:
    """Yield the lines of the answer. It needs the table `diagnosis`, and uses any of the others."""
    if reason := why_no_diagnosis(tables["diagnosis"]):
        yield reason
        return
    for condition in dict.fromkeys(row["condition"] for row in tables["diagnosis"]):
        recorded, causes, further, predictions = (
            [row for row in tables.get(name, ()) if row["condition"] == condition]
            for name in DIAGNOSIS_TABLES
        )
        changes = ", ".join(f"{name_of(row)} {_amount(row, 'change')}" for row in recorded)
        yield f"Diagnosis of {condition}. Against the controls: {changes}."
        yield from cautions(recorded)
        if not recorded[0]["fits"]:
            yield f"{NONE_FITS}. It may lack the cause, so strong a one, or a circuit like yours."
        elif not recorded[0]["differs"]:
            yield f"{NO_DIFFERENCE}, so we name no cause. A weak one, or two that cancel, can hide."
            yield from _next(further)
        else:
            yield from _causes(causes)
            yield from _next(further)
            yield from _predictions(predictions, recorded)
        yield ""
    yield _ASSUMED


def why_no_diagnosis(diagnosis: Rows) -> str:
    """Return why a study has no diagnosis, or "". Its table `diagnosis` then has only a note."""
    return "" if "condition" in diagnosis[0] else diagnosis[0]["notes"]


def name_of(row: Row) -> str:
    """Return a row's measure and probe in words, such as "E rate's response to damped E"."""
    measure = row["measure"]
    name = f"{group_behind(measure)} rate" if measure.startswith("rate_") else measure
    return name if row["probe"] == NO_PROBE else f"{name}'s response to {row['probe']}"


def percent(share: float) -> str:
    """Return a probability in per cent. None is rounded to a certainty."""
    if share < 0.005 or share >= 0.995:
        return "< 1 %" if share < 0.5 else "> 99 %"
    if 0.045 <= share < UNLIKELY or LIKELY < share <= 0.805:  # rounding would cross a verdict
        return "< 5 %" if share < 0.5 else "> 80 %"
    return f"{100 * share:.0f} %"


def is_outside(row: Row) -> bool:
    """Return whether the controls' rate lies outside those of the healthy circuits."""
    rate = row["control_rate"]
    return rate is not None and bool(rate < row["healthy_low"] or rate > row["healthy_high"])


def cautions(recorded: Rows) -> Iterator[str]:
    """Yield each reason to trust one condition's answer less, given its rows of `diagnosis`."""
    for row in recorded:
        if is_outside(row):
            unit = " spikes/s" if row["probe"] == NO_PROBE else "-fold"
            doubted = "tissue" if row["probe"] == NO_PROBE else "probe"
            yield (
                f"Caution: the controls' {name_of(row)}, {row['control_rate']:.3g}{unit}, lies "
                f"outside that of the healthy circuits ({row['healthy_low']:.3g} to "
                f"{row['healthy_high']:.3g}). Your {doubted} may be unlike the atlas's."
            )
        if row["fits"] and row["differs"] and not row["low"] <= row["matched"] <= row["high"]:
            yield (
                f"Caution: few diseases change the {name_of(row)} as in your animals. The answer "
                f"rests on ones with about {_amount(row, 'matched')}, and so do its predictions."
            )
    if (count := recorded[0]["diseases"]) < _FEW_DISEASES:
        effect = "stays near the priors" if count > FEWEST_DISEASES else "ignores your data"
        yield f"Caution: the atlas has only {count} diseases, so the answer {effect}."
    if any(row["measure"] in READY_ONLY for row in recorded):
        yield NO_EEG
    if recorded[0]["notes"]:
        yield recorded[0]["notes"]


def _causes(causes: Rows) -> Iterator[str]:
    """Yield the causes by verdict. One that the prior alone would give does not count."""
    likely = [row for row in causes if row["probability"] > LIKELY >= row["prior"]]
    unlikely = [row for row in causes if row["probability"] < UNLIKELY <= row["prior"]]
    left_open = [row for row in causes if row not in likely + unlikely]
    if causes and not likely:
        yield "These data make no cause likely."
    width = max((len(row["cause"]) for row in causes), default=0)
    for verdict, rows in {"Likely": likely, "Left open": left_open, "Unlikely": unlikely}.items():
        if rows:
            yield f"{verdict}:"
        for row in rows:
            chances = f"{percent(row['probability']):>6} (prior {percent(row['prior'])})"
            size = f"  if so, {row['effect']} ({row['effect_range']})" if row["effect"] else ""
            yield f"  {row['cause']:<{width}} {chances}{size}"


def _next(further: Rows) -> Iterator[str]:
    best = [row for row in further[:_MOST_NEXT] if row["gain"] >= 0.01]
    if best:
        named = joined(f"{name_of(row)} ({100 * row['gain']:.0f} %)" for row in best)
        yield f"Best to record next, with the share of the doubt that each should remove: {named}."
    elif further:
        yield "No further measure of the atlas is expected to tell much."


def _predictions(predictions: Rows, recorded: Rows) -> Iterator[str]:
    """Yield what each probe should do to the recorded measures, and if it restores one.

    What was recorded under a probe needs no prediction.
    """
    known = {(row["measure"], row["probe"]) for row in recorded if row["probe"] != NO_PROBE}
    unprobed = [row for row in recorded if row["probe"] == NO_PROBE]
    has_changed = {row["measure"]: not row["low"] < 0 < row["high"] for row in unprobed}
    by_probe: dict[str, list[str]] = {}
    for row in predictions:
        if row["measure"] not in has_changed or (row["measure"], row["probe"]) in known:
            continue
        words = name_of({**row, "probe": NO_PROBE})
        if row["undefined"] < 0.5:
            ends = f"{_amount(row, 'low')} to {_amount(row, 'high')}".replace("× ", "")
            words += f" {_amount(row, 'change')} ({ends})"
        if row["undefined"] > UNLIKELY:
            words += f" has no value in {percent(row['undefined'])}, as after a runaway"
        if has_changed[row["measure"]] and row["probe"] != NO_PROBE:
            words += f", {percent(row['restored'])} chance to be restored"
        by_probe.setdefault(row["probe"], []).append(words)
    if len(by_probe) < 2:
        return
    yield (
        "Predicted, against untreated controls. A measure that differs from them is restored if "
        "the probe at least halves its distance from them:"
    )
    for probe, parts in by_probe.items():
        yield f"  {'no probe' if probe == NO_PROBE else probe}: {'; '.join(parts)}"


def _amount(row: Row, column: str) -> str:
    """Return a change as the factor that it stands for, or as a difference."""
    if row["measure"] in NOT_LOGARITHMIC:
        return f"{row[column]:+.2g}"
    factor = exp(row[column])
    return f"× {factor:.0f}" if factor >= 10 else f"× {factor:#.2g}"
