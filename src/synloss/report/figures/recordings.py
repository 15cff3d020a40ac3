"""The changes that were recorded, over the changes that each candidate makes."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synloss.inputs.recordings.measure_names import NOT_LOGARITHMIC
from synloss.report.figures import style
from synloss.report.figures.cases import against_loss, by_case
from synloss.settings import Settings

_CONDITION_COLOURS = "0.35", "#1b9e77", "#7570b3", "#66a61e", "#a6761d"


def candidates(
    settings: Settings,
    candidates: pd.DataFrame,
    candidate_paths: pd.DataFrame,
    recorded_changes: pd.DataFrame,
) -> Figure:
    """Plot the losses at which each candidate fits, and its path through the recorded bands."""
    labels = {}
    for name in recorded_changes.measure:
        comparison = "minus the control's" if name in NOT_LOGARITHMIC else "relative to control"
        labels[name] = f"{style.title_of(name)},\n{comparison}"
    colours = dict(zip(recorded_changes.condition.unique(), cycle(_CONDITION_COLOURS)))
    paths = candidate_paths.assign(value=candidate_paths.change)
    verdicts = by_case(settings, candidates)
    heights = [0.1 + 0.1 * max(map(len, verdicts.values())), *[1] * len(labels)]
    figure, axes = against_loss(settings, paths, labels, "Fits", sharex=True, height_ratios=heights)
    for ax in axes[0]:
        _draw_verdicts(ax, verdicts[ax.get_title()])
    for row, name in zip(axes[1:], labels, strict=True):
        for ax in row:
            ax.axhline(0, **style.CRITICAL_LINE)
            for band in recorded_changes[recorded_changes.measure == name].itertuples():
                colour = colours[band.condition]
                label = f"Recorded: {style.as_text(band.condition)}"
                ax.axhspan(band.low, band.high, color=colour, alpha=0.2, lw=0, label=label)
                ax.axhline(band.change, color=colour, lw=0.8)
        if name not in NOT_LOGARITHMIC:
            style.tick_as_ratios(row[0].yaxis)
    return style.with_legend(figure)


def _draw_verdicts(ax: Axes, verdicts: pd.DataFrame) -> None:
    """Draw a row for each condition and scenario, with the losses that fit and the best of them."""
    for height, row in enumerate(verdicts.itertuples()):
        colour = style.COLOURS[row.scenario]
        if row.compatible:
            ax.plot([100 * row.low, 100 * row.high], [height] * 2, color=colour, lw=2.5)
            ax.plot(100 * row.loss, height, style.MARKERS[row.scenario], color=colour, ms=5)
        else:
            words = "undecided" if row.undecided else "not reproduced"
            ax.text(0.05, height, words, c=colour, va="center", transform=ax.get_yaxis_transform())
    ax.set_ylim(len(verdicts) - 0.4, -0.6)
    names = [*map(style.as_text, verdicts.condition)] if verdicts.condition.nunique() > 1 else []
    ax.set_yticks(range(len(names)), names)
