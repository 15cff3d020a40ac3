"""The animals over the atlas's diseases, and the probability of each cause."""

from textwrap import fill, shorten
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synloss.inputs.recordings.measure_names import NOT_LOGARITHMIC
from synloss.report import diagnosis as words
from synloss.report.figures import style
from synloss.settings import Settings

_ROW = 0.17  # inches
_MOST_DOTS = 400  # in a row
_ANIMAL, _NEAR, _FAR = "#d55e00", "#0173b2", "0.78"
# By kind of point: its height, colour and label.
_ANIMALS = {
    "control": (-1.25, "0.3", "Control"),
    "animal": (-0.85, _ANIMAL, "Animal of the condition"),
}


def diagnosis(
    _: Settings, diagnosis: pd.DataFrame, causes: pd.DataFrame, diagnosis_points: pd.DataFrame
) -> Figure:
    """Plot a study's diagnosis, or say why it has none."""
    if reason := words.why_no_diagnosis(diagnosis.to_dict("records")):
        return style.empty_figure(fill(style.as_text(reason), 100))
    return drawn(diagnosis, causes, diagnosis_points)


def drawn(
    diagnosis: pd.DataFrame, causes: pd.DataFrame, points: pd.DataFrame, new: Any = Figure
) -> Figure:
    """Plot for each condition a panel for each reading, and one of the causes. A row is a cause.

    `new` makes the figure. One of pyplot's shows in a notebook or a window.
    """
    by_condition = diagnosis.groupby("condition", sort=False)
    count, rows = by_condition.size().max(), causes.cause.nunique() + 2
    size = max(style.PAGE_WIDTH, 5.2 + 1.3 * count), len(by_condition) * (_ROW * rows + 0.85) + 0.3
    figure = new(figsize=size, layout="constrained")
    axes = figure.subplots(len(by_condition), count + 1, squeeze=False, sharey="row")
    for panels, (condition, recorded) in zip(axes, by_condition, strict=True):
        own, first = causes[causes.condition == condition], recorded.iloc[0]
        is_answered = first.fits and first.differs
        own = own if is_answered else own.sort_values("cause")
        for ax, reading in zip(panels, recorded.to_dict("records"), strict=False):
            keys = ["condition", "measure", "probe"]
            shown = points[(points[keys] == [reading[key] for key in keys]).all(axis=1)]
            _draw_diseases(ax, shown[shown.kind == "disease"], [*own.cause, ""], is_answered)
            _draw_animals(ax, shown, reading)
            _label(ax, shown, reading)
        for ax in panels[len(recorded) : -1]:
            ax.set_axis_off()
        if is_answered:
            _draw_causes(panels[-1], own)
        else:
            style.note(panels[-1], fill(words.NO_DIFFERENCE if first.fits else words.NONE_FITS, 18))
            panels[-1].set_axis_off()
        labels = ["Recorded", *map(style.as_text, own.cause), "Several causes"]
        panels[0].set_yticks(range(-1, rows - 1), labels)
        panels[0].set_ylim(rows - 1.4, -1.7)
        panels[0].set_title(style.as_text(condition), loc="left", fontweight="bold")
        if any(map(words.is_outside, recorded.to_dict("records"))):
            panels[-1].set_title("The controls are unlike the atlas's", loc="left", color=_ANIMAL)
    return style.with_legend(figure)


def _draw_diseases(ax: Axes, diseases: pd.DataFrame, causes: list[str], marked: bool) -> None:
    for height, cause in enumerate(causes):
        own = diseases[diseases.cause == cause]
        own = own.assign(height=height + np.random.default_rng(0).uniform(-0.3, 0.3, len(own)))
        own = own.iloc[:: 1 + len(own) // _MOST_DOTS]
        near = own[own.near & marked]
        ax.plot(own.change, own.height, ".", c=_FAR, ms=3, mew=0, label="Disease of the atlas")
        ax.plot(near.change, near.height, ".", c=_NEAR, ms=3, mew=0, label="One that fits best")


def _draw_animals(ax: Axes, points: pd.DataFrame, reading: words.Row) -> None:
    ax.axvline(0, color="0.4", lw=0.6, ls=":")
    label = "Mean change, 95 % interval"
    ax.axvspan(reading["low"], reading["high"], fc=_ANIMAL, alpha=0.15, zorder=0, label=label)
    ax.axvline(reading["change"], color=_ANIMAL, lw=0.8)
    if (points.kind == "disease").all():  # published means have no single animals
        ax.plot(reading["change"], -1, "D", color=_ANIMAL, ms=3.5)
    for kind, (height, colour, label) in _ANIMALS.items():
        if len(changes := points.change[points.kind == kind]):
            heights = [height] * len(changes)
            ax.plot(changes, heights, "o", color=colour, ms=3, mfc="none", mew=0.7, label=label)


def _label(ax: Axes, points: pd.DataFrame, reading: words.Row) -> None:
    """Show all animals and most diseases. A change of the logarithm is labelled as a ratio."""
    is_disease = points.kind == "disease"
    ends = [*points.change[is_disease].quantile([0.12, 0.92]), *points.change[~is_disease]]
    ends += [0, reading["low"], reading["high"]]
    margin, name = np.ptp(ends) / 25, style.as_text(words.name_of(reading))
    ax.set_xlim(min(ends) - margin, max(ends) + margin)
    if is_ratio := reading["measure"] not in NOT_LOGARITHMIC:
        style.tick_as_ratios(ax.xaxis)
    ax.set_xlabel(f"{fill(name, 20)}\n({'ratio to' if is_ratio else 'minus'} control)")
    ax.tick_params(axis="y", length=0)


def _draw_causes(ax: Axes, causes: pd.DataFrame) -> None:
    heights = range(len(causes))
    ax.barh(heights, 100 * causes.probability, 0.65, color=_NEAR)
    ax.plot(100 * causes.prior, heights, "|", color="black", ms=9, label="Prior")
    ax.set(xlim=(0, 100), xticks=[0, 50, 100], xlabel="Probability (%)")
    ax.tick_params(axis="y", length=0)
    sizes = ["If present (90 % range)"]
    sizes += [row.effect and f"{row.effect} ({row.effect_range})" for row in causes.itertuples()]
    by_row = ax.get_yaxis_transform()
    for height, size in enumerate(sizes, -1):
        ax.text(1.06, height, shorten(size, 70), size=7, va="center", transform=by_row)
