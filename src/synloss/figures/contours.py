"""Lines of equal value, over a map. Each function returns legend keys for what it drew."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from synloss.figures.maps import as_matrix


def draw_radius(ax: Axes, theory: pd.DataFrame, more_levels: bool) -> list[Line2D]:
    """The line ρ = 1, and on request other levels."""
    keys = draw_level(ax, theory, "spectral_radius", 1, r"$\rho = 1$", "black")
    if more_levels:
        active = as_matrix(theory, "spectral_radius").where(as_matrix(theory, "active") > 0)
        keys += _draw_contours(
            ax, active, np.arange(1, 5) / 5, r"$\rho$ = 0.8, 0.6, …", "0.45", 0.6, "dashed"
        )
        keys += _draw_contours(
            ax, active, np.arange(6, 25) / 5, r"$\rho$ = 1.2, 1.4, …", "0.45", 0.6
        )
    return keys


def draw_level(
    ax: Axes, table: pd.DataFrame, column: str, level: float, label: str, colour: str
) -> list[Line2D]:
    return _draw_contours(ax, as_matrix(table, column), [level], label, colour, 1.2)


def _draw_contours(
    ax: Axes,
    values: pd.DataFrame,
    levels: Iterable[float],
    label: str,
    colour: str,
    width: float,
    style: Any = "solid",
) -> list[Line2D]:
    inside = [one for one in levels if values.min(axis=None) < one < values.max(axis=None)]
    if (
        not inside or min(values.dropna(how="all").shape) < 2
    ):  # a grid one point wide has no contours
        return []
    limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    look: dict[str, Any] = {"colors": colour, "linewidths": width, "linestyles": style}
    contours = ax.contour(values.columns, values.index, values, inside, **look)
    contours.set_path_effects([withStroke(linewidth=width + 0.9, foreground="white")])
    ax.set(**limits)
    return [Line2D([], [], color=colour, lw=width, ls=style, label=label)]
