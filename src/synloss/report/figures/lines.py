"""Means with their intervals, as a line for each scenario."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from synloss.report.figures import style

_MOST_MARKERS = 25  # with more points, a line has a band in place of markers and bars
_ASIDE = 0.035  # inches between the bars of neighbouring lines


def draw_mean(ax: Axes, means: pd.DataFrame, x: str, place: float = 0, **look: Any) -> Line2D:
    """Draw `value` against the column `x`, with its interval from `low` to `high`.

    The interval is a bar at each marker, or a band if `look` has no marker. A line with markers is
    moved `place` steps to the right on paper, so that its bars do not hide those of other lines.
    """
    means = means.sort_values(x)
    (line,) = ax.plot(means[x], means.value, ms=4, **look)
    if not look.get("marker") or len(means) > _MOST_MARKERS:
        line.set(marker="" if len(means) > _MOST_MARKERS else ".", markersize=3)
        ax.fill_between(means[x], means.low, means.high, color=look["color"], alpha=0.17, lw=0)
        return line
    bars = ax.vlines(means[x], means.low, means.high, color=look["color"], lw=1)
    moved = ax.transData + ScaledTranslation(_ASIDE * place, 0, ax.figure.dpi_scale_trans)
    line.set_transform(moved)
    bars.set_transform(moved)
    return line


def draw_lines(ax: Axes, means: pd.DataFrame, x: str) -> None:
    """Draw each scenario's means against the column `x`.

    Values of `x` that are no numbers stand side by side, and are not joined. A column `intact`
    has the rate that the surviving neurons had before the others died.
    """
    is_named = means[x].dtype.kind not in "iuf" or means[x].isna().any()
    if is_named:
        places, names = pd.factorize(means[x].astype(object).fillna("null"))
        ax.set_xticks(range(len(names)), [style.as_text(str(label)) for label in names])
        means = means.assign(**{x: places})
    scenarios = style.by_scenario(means)
    for number, (name, rows) in enumerate(scenarios.items()):
        place = number - (len(scenarios) - 1) / 2
        draw_mean(ax, rows, x, place, ls="" if is_named else "-", **style.look_of(name))
    if "intact" in means and means.intact.notna().any():
        before = means.drop_duplicates(x).sort_values(x)
        form = "k_" if is_named else "k--"
        ax.plot(before[x], before.intact, form, lw=0.8, label="The survivors, when intact")
    if means.value.isna().all():
        style.note(ax, "Undefined")


def draw_over_loss(ax: Axes, means: pd.DataFrame) -> None:
    """Draw the means against the loss in percent."""
    draw_lines(ax, means.assign(loss=100 * means.loss), "loss")
    ax.margins(0.08)  # in a small panel, the usual margins cut the markers off


def draw_curves(ax: Axes, means: pd.DataFrame, name: str) -> None:
    """Draw the mean curves of the measure `name` over `x`, without a tail of zeros.

    A wide range of values gets a logarithmic axis. Where an interval reaches below that axis, only
    its upper part is drawn.
    """
    means = means[means.x <= means.x[means.value != 0].max()] if means.value.any() else means
    least, most = means.value.min(), means.value.max()
    if is_wide := most > 10 * least > 0:
        means = means.assign(low=means.low.mask(means.low < least / 3, means.value))
    draw_lines(ax, means, "x")
    gaps = np.diff(np.unique(means.x))
    if name == "lfp_spectrum" or (len(gaps) and gaps[-1] > 2 * gaps[0]):  # bins that grow
        style.log_x_if_wide(ax, means.x)
    if is_wide:
        ax.set(yscale="log", ylim=(least / 3, most * 3))
