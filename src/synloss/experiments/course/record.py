"""The course of the disease: what it costs, which courses count, and its part of the methods."""

import warnings
from collections.abc import Sequence

from synloss.experiments.course.checks import course_cautions, course_complaints
from synloss.experiments.course.windows import COURSE_COLUMNS, HEALTHY_WINDOWS
from synloss.experiments.record import Cost, Experiment, Frame, grid_sentence
from synloss.markdown import as_text, marked
from synloss.measures.further import further_measures
from synloss.settings import Settings
from synloss.settings.names import in_words
from synloss.settings.scenarios import is_compensated
from synloss.settings.treatments import UNTREATED


def _costs(settings: Settings) -> dict[str, Cost]:
    steps = round(settings.course.years / settings.course.step)
    runs = steps * (2 if settings.perturbation.enabled else 1) + HEALTHY_WINDOWS
    return {"follow_course": Cost(settings.course.window, runs)}


def _counted(settings: Settings, steps: Frame, swept: list[str]) -> Frame:
    from synloss.experiments.course import tables as course  # late, as planning needs no pandas

    onsets = course.onset_table(settings, steps, swept)
    if count := (~onsets.outcome.isin(course.COUNTED)).sum():
        left_out = f"{count} of the study's {len(onsets)} courses ignited or were silent"
        warnings.warn(f"{left_out}, and are left out. See the table course_onset.", stacklevel=5)
    return course.counted_steps(steps, onsets, swept)


def _methods(rows: Frame, variants: Sequence[Settings]) -> str:
    text = (
        f"**Course of the disease.** {grid_sentence(rows.drop(columns='loss'))} Each "
        "`course.step`, the network runs for `course.window` with fresh input. Let x be its E rate "
        "over the mean of ten intact runs. "
    )
    if any(map(is_compensated, rows.scenario)):
        text += (
            "The homeostatic factor then changes by Δlog c = (step/τ)·(target − x)/(target + x), "
            "with a target of 1, within the scenario's bounds. "
        )
    is_toxic = any(variant.course.toxicity for variant in variants)
    toxic = "·(1 + `toxicity`·max(min(x, `runaway_factor`) − 1, 0))" if is_toxic else ""
    text += f"The share that is not yet lost shrinks by exp(−step·`loss_rate`{toxic}). "
    if is_toxic:
        text += "This toxicity is an assumption. "
    if (rows.excitability != 1).any():
        text += "`excitability` divides the E threshold. "
    if (rows.treatment != UNTREATED).any():
        text += (
            "A treatment replaces the limit, τ, the target or the rate of loss between two years, "
            "on the same networks and input. "
        )
    for name in rows.treatment.unique():
        given = (variant.course.treatments.get(name, {}) for variant in variants)
        if drugs := dict.fromkeys(in_words(t["changes"]) for t in given if "changes" in t):
            changes = " or, in another combination, the ".join(map(as_text, drugs))
            text += f"In those years, {as_text(name)} changes the {changes}. "
    return marked(
        f"{text}The good years are those in which the centred one-year mean of x is at least 0.5, "
        "and the onset is the last of them. A course ignited if that mean exceeded "
        "`runaway_factor`. Means leave out courses that ignited or were silent, and count one "
        "without an onset with its last year. The years are a chosen scale."
    )


COURSE = Experiment(
    section="course",
    table="course",
    rows="steps of the course",
    keys=("weight", "scenario", "treatment", "year"),
    costs=_costs,
    methods=_methods,
    axis="year",
    derived=("course_onset", "course_summary", "course_means"),
    complaints=course_complaints,
    cautions=course_cautions,
    try_user_code=lambda settings: further_measures(settings.analysis.measures, COURSE_COLUMNS),
    counted=_counted,
)
